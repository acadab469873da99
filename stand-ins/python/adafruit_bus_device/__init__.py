"""`adafruit_bus_device`, which most CircuitPython boards have built in."""
