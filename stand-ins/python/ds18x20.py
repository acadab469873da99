"""MicroPython's `ds18x20`, for lcdsim's part ds18b20."""
from __future__ import annotations

from onewire import OneWire

_CONVERT, _READ, _WRITE = 0x44, 0xBE, 0x4E
_FAMILIES = 0x10, 0x22, 0x28


class DS18X20:
    def __init__(self, onewire: OneWire) -> None:
        self.ow = onewire

    def scan(self) -> list[bytearray]:
        return [rom for rom in self.ow.scan() if rom[0] in _FAMILIES]

    def convert_temp(self) -> None:
        self.ow.reset(True)
        self.ow.write([OneWire.SKIP_ROM, _CONVERT])

    def _send(self, rom: bytearray, *data: int) -> None:
        self.ow.reset(True)
        self.ow.write([OneWire.MATCH_ROM, *rom, *data])

    def read_scratch(self, rom: bytearray) -> bytearray:
        scratchpad = bytearray(9)
        self._send(rom, _READ)
        self.ow.readinto(scratchpad)
        if self.ow.crc8(scratchpad):
            raise Exception("CRC error")
        return scratchpad

    def write_scratch(self, rom: bytearray, buf: bytes) -> None:
        self._send(rom, _WRITE, *buf)

    def read_temp(self, rom: bytearray) -> float:
        return int.from_bytes(self.read_scratch(rom)[:2], "little", signed=True) / 16
