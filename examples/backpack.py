"""A Python driver for the usual I2C backpack, under test with liblcdsim.

    python3 backpack.py [PATH-TO-THE-LIBRARY]
"""

import ctypes
import ctypes.util
import sys

RS, E, LIGHT, ADDRESS = 1, 4, 8, 0x27


class SimulatedBus:
    """It stands in for an SMBus and for time.sleep()."""

    def __init__(self, path: str) -> None:
        self.lib = ctypes.CDLL(path)
        self.lib.lcdsim_new.restype = ctypes.c_void_p
        self.lib.lcdsim_row.restype = ctypes.c_char_p
        self.lib.lcdsim_messages.restype = ctypes.c_char_p
        self.lib.lcdsim_passed.restype = ctypes.c_bool
        self.sim = ctypes.c_void_p(self.lib.lcdsim_new())

    def write_byte(self, address: int, byte: int) -> None:
        self.lib.lcdsim_i2c_write(self.sim, address, bytes([byte]), ctypes.c_size_t(1))

    def sleep(self, seconds: float) -> None:
        self.lib.lcdsim_wait_ns(self.sim, ctypes.c_uint64(round(seconds * 1e9)))


class Lcd:
    """The driver."""

    def __init__(self, bus: SimulatedBus) -> None:
        self.bus = bus
        for nibble in 3, 3, 3, 2:
            bus.sleep(0.04)
            self.pulse(nibble << 4)
        for instruction in 0x28, 0x0C, 0x06, 0x01:
            self.send(0, instruction)
        bus.sleep(0.003)

    def pulse(self, port: int) -> None:
        for enable in 0, E, 0:
            self.bus.write_byte(ADDRESS, port | enable | LIGHT)

    def send(self, control: int, byte: int) -> None:
        self.pulse(control | byte & 0xF0)
        self.pulse(control | byte << 4 & 0xF0)

    def print(self, text: str) -> None:
        for byte in text.encode("ascii"):
            self.send(RS, byte)


def main() -> int:
    bus = SimulatedBus(sys.argv[1] if sys.argv[1:] else ctypes.util.find_library("lcdsim") or "liblcdsim.so")
    Lcd(bus).print("Hello from I2C")
    passed = bus.lib.lcdsim_passed(bus.sim) and bus.lib.lcdsim_row(bus.sim, 1) == b"Hello from I2C  "
    print(bus.lib.lcdsim_messages(bus.sim).decode() + ("Passed." if passed else "Failed."))
    bus.lib.lcdsim_free(bus.sim)
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
