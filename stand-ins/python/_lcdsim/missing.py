"""A module that is not there: what to do about it."""
from __future__ import annotations

import os
import sys

from _lcdsim import drivers, link, options
from _lcdsim.hints import Any

MOST_FOLDERS, DEEPEST = 500, 3
PACKAGE_FILE = "/__init__.py"
FAKE_ADVICE = "To run the rest of the program without it, use --fake-imports."
# The names of the packages that pip installs, where they differ from the modules'.
PACKAGES = {"RPLCD": "RPLCD", "adafruit_character_lcd": "adafruit-circuitpython-charlcd",
            "adafruit_mcp230xx": "adafruit-circuitpython-mcp230xx", "rpi_lcd": "rpi-lcd",
            "adafruit_74hc595": "adafruit-circuitpython-74hc595", "Adafruit_CharLCD": "Adafruit-CharLCD"}
# Other ways to reach the pins.
PLATFORMS = ("pyb", "pigpio", "lgpio", "gpiod", "wiringpi", "wiringpi2", "Adafruit_GPIO", "Adafruit_BBIO",
             "periphery", "microbit", "OPi", "Jetson", "onionGpio")
BUILT_IN = ("rp2 esp esp32 framebuf neopixel bluetooth ubluetooth uctypes webrepl espnow btree cryptolib "
            "supervisor storage alarm wifi socketpool displayio terminalio keypad rotaryio pulseio touchio "
            "rtc usb_hid usb_cdc usb_midi audioio audiocore").split()
driver_names: set[str] = set()


def _search(name: str) -> str:
    """Looks in and around the program's folder, the nearest first."""
    if os.path.basename(options.FOLDER) == name:
        return options.FOLDER + PACKAGE_FILE
    waiting = [(options.FOLDER, 0), (os.path.dirname(options.FOLDER), 0)]
    for index, (folder, depth) in enumerate(waiting):
        for ending in ".py", PACKAGE_FILE, ".mpy":
            if os.path.isfile(os.path.join(folder, name + ending)):
                return os.path.join(folder, name + ending)
        if depth < DEEPEST and len(waiting) < MOST_FOLDERS and os.access(folder, os.R_OK | os.X_OK):
            inside = sorted(os.path.join(folder, each) for each in os.listdir(folder) if each[0] != ".")
            waiting[index + 1:index + 1] = [(each, depth + 1) for each in inside if os.path.isdir(each)]
    return ""


def is_never_faked(name: str) -> bool:
    top = name.partition(".")[0]
    return drivers.is_named_like_one(name) or top in (*PACKAGES, *driver_names)


def explain(name: str) -> str:
    top = name.partition(".")[0]
    found = "" if top in sys.modules else _search(top)
    folder = os.path.dirname(found.removesuffix(PACKAGE_FILE))
    start = f"there is no module named {name}"
    if top in PLATFORMS:
        return (f"the program uses {top}, and lcdsim has no stand-in for that. It can follow a display only "
                "through machine, RPi.GPIO, gpiozero, smbus, smbus2 or CircuitPython's board.\n"
                f"If {top} is not for the display, use --fake-imports to run the rest of the program.")
    if top in BUILT_IN and not found and options.platform != options.RASPBERRY_PI:
        return f"the program uses {top}, which some boards have and lcdsim does not.\n{FAKE_ADVICE}"
    if found.endswith(".mpy"):
        return (f"{start}, but for {options.shown_path(found)}, which is compiled for a board.\n"
                f"Put {top}.py in its place. Libraries are published in both forms.")
    if found:
        import shlex
        return (f"{start} beside the program, but there is "
                f"{options.shown_path(found.removesuffix(PACKAGE_FILE))}.\n"
                f"To use that one, add --libraries {shlex.quote(options.shown_path(folder))}")
    get = (f"Install it with `pip install {PACKAGES[top]}`" if top in PACKAGES
           else f"If {top}.py is on your board, copy it into the program's folder"
           if options.is_microcontroller()
           else "Install it, or put it in the program's folder")
    if is_never_faked(name):
        return (f"{start}. It seems to be the display's driver, and lcdsim runs only the real one.\n"
                f"{get}. If it is in another folder, name that with --libraries.")
    return f"{start}.\n{get}. If it is in another folder, name that with --libraries. {FAKE_ADVICE}"


def explain_member(owner: Any, name: str) -> tuple[int, str]:
    import difflib
    title = getattr(owner, "__name__", type(owner).__name__)
    near = difflib.get_close_matches(name, [each for each in dir(owner) if each[0] != "_"], 1, 0.8)
    if near:
        return link.CRASH, (f"AttributeError: lcdsim's stand-in for {title} has no {name}, so the program "
                            f"has stopped.\nDid you mean {near[0]}? If your board does have {name}, this is "
                            "no fault of yours.")
    return link.REFUSAL, (f"lcdsim's stand-in for {title} has no {name}.\nIf your board has it, this is no "
                          f"fault of yours. {FAKE_ADVICE if isinstance(owner, type(sys)) else ''}".rstrip())
