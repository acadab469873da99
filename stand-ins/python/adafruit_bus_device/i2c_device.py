"""One device on I2C, which locks the bus while it is used."""
from __future__ import annotations

from _lcdsim import crashes, pins, scheduler
from _lcdsim.hints import Any


class I2CDevice:
    def __init__(self, i2c: Any, device_address: int, probe: bool = True) -> None:
        self.i2c, self.device_address = i2c, device_address
        with self:
            if probe and not i2c.probe(device_address):
                raise crashes.advised(ValueError(f"No I2C device at address: 0x{device_address:x}"),
                                      pins.advise_on_silence(device_address))

    def __enter__(self) -> I2CDevice:
        while not self.i2c.try_lock():
            scheduler.sleep(0)
        return self

    def __exit__(self, *_: object) -> None:
        self.i2c.unlock()

    def write(self, buf: Any, **part: Any) -> None:
        self.i2c.writeto(self.device_address, buf, **part)

    def readinto(self, buf: Any, **part: Any) -> None:
        self.i2c.readfrom_into(self.device_address, buf, **part)

    def write_then_readinto(self, out_buffer: Any, in_buffer: Any, **parts: Any) -> None:
        self.i2c.writeto_then_readfrom(self.device_address, out_buffer, in_buffer, **parts)
