"""The `smbus` of a Raspberry Pi. Every bus is the one on the pins SCL and SDA, at 100 kHz."""
from __future__ import annotations

from _lcdsim import pins
from _lcdsim.hints import Sequence

_REMOTE_ERROR, _LONGEST_BLOCK = 121, 32


def _bytes(*numbers: int) -> bytes:
    """As in C, only the low eight bits of each number count."""
    return bytes(number & 0xFF for number in numbers)


class SMBus:
    def __init__(self, bus: int | str | None = None, force: bool = False) -> None:
        self._bus = pins.I2c(pins.named("SCL"), pins.named("SDA"), 100000,
                             lambda: OSError(_REMOTE_ERROR, "Remote I/O error"))

    def open(self, bus: int | str) -> None:
        """It is always open."""

    def close(self) -> None:
        """It stays open."""

    def __enter__(self) -> SMBus:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def write_quick(self, i2c_addr: int, force: object = None) -> None:
        self._bus.write(i2c_addr, b"")

    def write_byte(self, i2c_addr: int, value: int, force: object = None) -> None:
        self._bus.write(i2c_addr, _bytes(value))

    def write_byte_data(self, i2c_addr: int, register: int, value: int, force: object = None) -> None:
        self._bus.write(i2c_addr, _bytes(register, value))

    def write_word_data(self, i2c_addr: int, register: int, value: int, force: object = None) -> None:
        self._bus.write(i2c_addr, _bytes(register, value, value >> 8))

    def write_i2c_block_data(self, i2c_addr: int, register: int, data: Sequence[int],
                             force: object = None) -> None:
        if len(data) > _LONGEST_BLOCK:
            raise ValueError(f"Data length cannot exceed {_LONGEST_BLOCK} bytes")
        self._bus.write(i2c_addr, _bytes(register, *data))

    def write_block_data(self, i2c_addr: int, register: int, data: Sequence[int],
                         force: object = None) -> None:
        self._bus.write(i2c_addr, _bytes(register, len(data), *data))

    def read_byte(self, i2c_addr: int, force: object = None) -> int:
        return self._bus.read(i2c_addr, 1)[0]

    def read_byte_data(self, i2c_addr: int, register: int, force: object = None) -> int:
        return self.read_i2c_block_data(i2c_addr, register, 1)[0]

    def read_word_data(self, i2c_addr: int, register: int, force: object = None) -> int:
        return int.from_bytes(self.read_i2c_block_data(i2c_addr, register, 2), "little")

    def read_i2c_block_data(self, i2c_addr: int, register: int, length: int = _LONGEST_BLOCK,
                            force: object = None) -> list[int]:
        return list(self._bus.read_register(i2c_addr, _bytes(register), length))
