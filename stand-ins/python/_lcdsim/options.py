"""What lcdsim has put on the command line, and the platform that the program's imports have shown."""
from __future__ import annotations

import os
import sys

STAND_INS = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
SCRATCH, PROGRAM = sys.argv[1:3]
FOLDER = os.path.dirname(PROGRAM)
FAKES_IMPORTS, FAKES_IO = (flag == "1" for flag in sys.argv[3:5])
PIN_NAMES = sys.argv[5].split("|")
ARGUMENTS = sys.argv[6]
LIBRARIES = [os.path.abspath(folder) for folder in sys.argv[7:]]
START_FOLDER = os.getcwd()

MICROPYTHON, CIRCUITPYTHON, RASPBERRY_PI = "MicroPython", "CircuitPython", "Raspberry Pi"
platform = ""


def is_microcontroller() -> bool:
    return platform in (MICROPYTHON, CIRCUITPYTHON)


def shown_path(path: str) -> str:
    """Gives a path as the user would type it."""
    return min(path, os.path.relpath(path, START_FOLDER), key=len)
