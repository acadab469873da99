"""`smbus2`, which adds whole messages to `smbus`."""
from __future__ import annotations

import smbus
from _lcdsim.hints import Any, Iterator


class i2c_msg:
    def __init__(self, address: int, buf: bytes, is_read: bool) -> None:
        self.addr, self.buf, self.len, self.flags = address, buf, len(buf), int(is_read)

    @staticmethod
    def read(address: int, length: int) -> i2c_msg:
        return i2c_msg(address, bytes(length), True)

    @staticmethod
    def write(address: int, buf: Any) -> i2c_msg:
        return i2c_msg(address, buf.encode("latin-1") if isinstance(buf, str) else bytes(buf), False)

    def __iter__(self) -> Iterator[int]:
        return iter(self.buf)

    def __len__(self) -> int:
        return self.len


class SMBus(smbus.SMBus):
    def i2c_rdwr(self, *messages: i2c_msg) -> None:
        for message in messages:
            if message.flags:
                message.buf = self._bus.read(message.addr, message.len, message is messages[-1])
            else:
                self._bus.write(message.addr, message.buf, message is messages[-1])
