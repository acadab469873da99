"""A small driver for the usual backpack: RS on P0, E on P2, the light on P3, and the data on P4 to P7."""
import time

from machine import I2C

RS, E, LIGHT = 0x01, 0x04, 0x08


class Display:
    def __init__(self, bus: I2C, address: int) -> None:
        self.bus = bus
        self.address = address
        time.sleep(0.05)
        for nibble in 3, 3, 3, 2:
            self.send_nibble(nibble, 0)
            time.sleep(0.005)
        self.send(0x28, 0)  # four wires and two lines
        self.send(0x0C, 0)  # display on
        self.send(0x06, 0)  # text runs to the right
        self.clear()

    def send_nibble(self, nibble: int, rs: int) -> None:
        port = nibble << 4 | LIGHT | rs
        self.bus.writeto(self.address, bytes([port, port | E, port]))

    def send(self, byte: int, rs: int) -> None:
        self.send_nibble(byte >> 4, rs)
        self.send_nibble(byte & 0x0F, rs)

    def clear(self) -> None:
        self.send(0x01, 0)
        time.sleep(0.003)

    def move(self, column: int, row: int) -> None:
        self.send(0x80 + 0x40 * row + column, 0)

    def text(self, text: str) -> None:
        for character in text:
            self.send(ord(character), RS)
