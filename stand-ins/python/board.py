"""CircuitPython's `board`. It has the usual names of every board: D5, GP5, IO5, A0, SCL and so on."""
from __future__ import annotations

import busio
from _lcdsim import options, pins
from microcontroller import Pin

board_id = "lcdsim"
_OTHER_NAMES = {"SCLK": "SCK", "L": "LED"}
_pins: dict[str, Pin] = {}
_buses: dict[str, object] = {}
__all__ = ["I2C", "SPI", "STEMMA_I2C", *options.PIN_NAMES, *(f"A{number}" for number in range(16)),
           *(f"{prefix}{number}" for prefix in ("D", "GP", "IO") for number in range(pins.NUMBERED))]


def __getattr__(name: str) -> Pin:
    number = pins.find(_OTHER_NAMES.get(name, name))
    if number is None:
        raise AttributeError(f"'module' object has no attribute {name!r}")
    return _pins.setdefault(name, Pin(name, number))


def I2C() -> object:
    return _buses.setdefault("I2C", busio.I2C(__getattr__("SCL"), __getattr__("SDA")))


def SPI() -> object:
    return _buses.setdefault("SPI", busio.SPI(__getattr__("SCK"), __getattr__("MOSI")))


STEMMA_I2C = I2C
