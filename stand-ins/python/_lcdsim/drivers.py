"""The families of display drivers that lcdsim knows: their calls, and what they have been told.

A driver is known by its methods, so a copy under any name is known too. Nothing here stands in for one.
"""
from __future__ import annotations

from _lcdsim import link
from _lcdsim.hints import Any, FrameType


class Family:
    """`words` has the driver's own form of each call that a cure may name. src/check/cure.h has the form."""

    def __init__(self, marks: str, words: str, address: str = "", pins: str = "") -> None:
        self.marks, self.words, self.address, self.pins = marks.split(), words, address, pins.split()

    def words_of(self, driver: object) -> str:
        """Copies get changed, so a call is left out if this copy lacks it, or takes the row first."""
        kept = "|delay=time.sleep($s)|"
        for word in self.words.split("|"):
            name = word.split("=")[1].split("(")[0].strip()
            code = getattr(getattr(type(driver), name, None), "__code__", None)
            is_turned = code and "$1, $2" in word and code.co_varnames[1].endswith(("row", "line", "y"))
            kept += f"{word}|" if hasattr(type(driver), name) and not is_turned else ""
        return kept


FAMILIES = [
    Family("move_to putstr custom_char",
           "setCursor=move_to($1, $2)|print=putstr($1)|write=putchar(chr($1))|clear=clear()"
           "|createChar=custom_char($1, $2)|display=display_on()|backlight=backlight_on()"
           "|noCursor=hide_cursor()|noBlink=blink_cursor_off()|command=hal_write_command($1)",
           "i2c_addr",
           "rs_pin rw_pin enable_pin d0_pin d1_pin d2_pin d3_pin d4_pin d5_pin d6_pin d7_pin"),
    Family("cursor_pos write_string create_char",
           "setCursor=cursor_pos = ($2, $1)|print=write_string($1)|write=write($1)|clear=clear()|home=home()"
           "|createChar=create_char($1, $2)|display=display_enabled = True|backlight=backlight_enabled = True"
           "|noCursor=cursor_mode = 'hide'|leftToRight=text_align_mode = 'left'|command=command($1)"
           "|noAutoscroll=write_shift_mode = 'cursor'|scrollDisplayLeft=shift_display(-1)",
           "_address",
           "pins.rs pins.rw pins.e pins.d0 pins.d1 pins.d2 pins.d3 pins.d4 pins.d5 pins.d6 pins.d7"),
    Family("cursor_position message create_char",
           "setCursor=cursor_position($1, $2)|print=message = $1|write=message = chr($1)|clear=clear()"
           "|home=home()|createChar=create_char($1, $2)|display=display = True|noCursor=cursor = False"
           "|noBlink=blink = False|leftToRight=text_direction = 0|scrollDisplayLeft=move_left()",
           "", "reset - enable - - - - dl4 dl5 dl6 dl7"),
    Family("set_cursor message create_char enable_display",
           "setCursor=set_cursor($1, $2)|print=message($1)|clear=clear()|home=home()"
           "|createChar=create_char($1, $2)|display=enable_display(True)|noCursor=show_cursor(False)"
           "|noBlink=blink(False)|leftToRight=set_left_to_right()|scrollDisplayLeft=move_left()"),
    Family("lcd_display_string lcd_clear lcd_write", "clear=lcd_clear()|command=lcd_write($1)"),
]
MOST_DISPLAYS = 4
# Where a driver of any family keeps the module's size.
COLUMNS = "num_columns columns cols _cols _columns num_cols lcd.cols".split()
ROWS = "num_lines lines rows _lines _rows num_rows lcd.rows".split()
WIDTHS = 8, 12, 16, 20, 24, 32, 40

_displays: list[object] = []
# These give the pin that one of a platform's objects or numbers stands for, or -1.
pin_finders: list[Any] = []


def _member(owner: object, path: str) -> Any:
    """It runs none of the program's code, as getattr() might."""
    for name in path.split("."):
        is_record = isinstance(owner, tuple) and name in getattr(owner, "_fields", ())
        owner = getattr(owner, name) if is_record else getattr(owner, "__dict__", {}).get(name)
    return owner


def _number(owner: object, path: str) -> int:
    value = _member(owner, path)
    return value if isinstance(value, int) and 0 < value < 256 else 0


def tell_setup(owner: object) -> None:
    """If the object is a display's driver, tells lcdsim what it has been given."""
    family = recognise(owner)
    numbers = [max(_number(owner, path) for path in paths) for paths in (COLUMNS, ROWS)]
    if numbers[0] not in WIDTHS or numbers[1] not in (1, 2, 4):
        numbers = [0, 0]
    if not family and not (numbers[0] and hasattr(type(owner), "clear")):
        return
    family = family or Family("", "")
    if not any(each is owner for each in _displays):
        _displays.append(owner)
    index = [each is owner for each in _displays].index(True)
    numbers += [_number(owner, family.address)]
    numbers += [max([find(_member(owner, path)) for find in pin_finders], default=-1) for path in family.pins]
    if index < MOST_DISPLAYS:
        link.send(link.DISPLAY, 0, bytes(number & 0xFF for number in numbers), arg=index)


def recognise(owner: object) -> Family | None:
    return next((each for each in FAMILIES if all(hasattr(type(owner), mark) for mark in each.marks)), None)


def name_in(frame: FrameType, driver: object) -> str:
    """What a frame calls the driver, as "lcd."; or nothing, as while it is being made."""
    names = {**frame.f_globals, **frame.f_locals}
    members = getattr(names.get("self"), "__dict__", {})
    names.update({f"self.{name}": value for name, value in members.items()})
    return next((f"{name}." for name, value in names.items() if value is driver), "")


def is_named_like_one(name: str) -> bool:
    """A setting such as LCD_ADDRESS is not."""
    signs = "lcd", "hd44780", "liquidcrystal", "liquid_crystal", "1602", "2004", "putstr", "write_string"
    return any(sign in name.lower() for sign in signs) and not (name.isupper() and "_" in name)
