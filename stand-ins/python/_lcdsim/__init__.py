"""What all the stand-ins share: simulated time, the pins, and the link to lcdsim."""
