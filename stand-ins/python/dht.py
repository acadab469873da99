"""MicroPython's `dht`, for lcdsim's parts dht11 and dht22."""
from __future__ import annotations

import machine


class DHT11:
    def __init__(self, pin: machine.Pin) -> None:
        self.pin, self.buf = pin, bytearray(5)

    def measure(self) -> None:
        machine.dht_readinto(self.pin, self.buf)
        if sum(self.buf[:4]) % 256 != self.buf[4]:
            raise Exception("checksum error")

    def humidity(self) -> float:
        return self.buf[0]

    def temperature(self) -> float:
        return self.buf[2]


class DHT22(DHT11):
    def humidity(self) -> float:
        return int.from_bytes(self.buf[:2], "big") / 10

    def temperature(self) -> float:
        is_negative, tenths = divmod(int.from_bytes(self.buf[2:4], "big"), 0x8000)
        return (-tenths if is_negative else tenths) / 10
