"""Simulated time, and what each thing that the program does costs of it.

The costs are those of the slowest usual boards: an ESP8266 for MicroPython, and a Pi Zero. So a wait that
is too short here is too short on every usual board.

Nothing in here depends on where lcdsim pauses the program. That keeps a second run the same as the first.
"""
from __future__ import annotations

import sys

from _lcdsim import link, places
from _lcdsim.hints import Any, Callable, FrameType, NoReturn

US, MS, SECOND = 1000, 10**6, 10**9
NEVER = 1 << 62
PIN_NS, BUS_NS, READ_NS = 20 * US, 60 * US, 3 * US
line_ns, sleep_ns = 2 * US, 110 * US
# A program that only polls gets slower, so that lcdsim keeps up. Its error stays below 1 part in 1024.
SLOWEST_READ_NS, POLL_SHIFT = 500 * US, 10

now = 0
rested_ns = 0
due = 0       # when the scheduler next needs a turn
stop = NEVER  # where lcdsim wants the program paused
_horizon = 0  # up to here, neither needs a thought

# The scheduler's turn, and lcdsim's look at each line during a search.
attend: Callable[[FrameType], None]
watch_line: Callable[[FrameType | None], bool] | None = None
is_looking = False
entered: FrameType | None = None
entered_at = 0


class Effect(BaseException):
    """An expression that the user has typed would change the run."""


def use_microcontroller() -> None:
    global line_ns, sleep_ns
    line_ns, sleep_ns = 10 * US, 30 * US


def set_due(ns: int) -> None:
    global due, _horizon
    due = ns
    _horizon = -1 if watch_line else min(due, stop)


def serve(until: int) -> tuple[int, bytes]:
    """Does as lcdsim says, until a record of some kind comes. Returns that one's time and data."""
    global stop
    while True:
        kind, arg, site, ns, data = link.receive()
        if kind == link.LOOK or (kind == link.GO and (data or watch_line)):
            from _lcdsim import looking
            looking.obey(kind, arg, site, data.decode("utf-8", "replace"))
        if kind == link.GO:
            stop = ns
            set_due(due)
        if kind == until:
            return ns, data


def pause() -> None:
    link.send(link.PAUSED, now)
    serve(link.GO)


def _look_for_change() -> None:
    """A value may have changed in the last line before a long sleep."""
    while watch_line and watch_line(None):
        serve(link.GO)


def move_to(ns: int) -> None:
    global now
    if is_looking:
        raise Effect
    if watch_line:
        _look_for_change()
    while stop < ns:
        pause()
    now = ns


def spend(ns: int) -> None:
    """Takes time in which nothing else can run."""
    move_to(now + ns)


def spend_on_read() -> None:
    move_to(now + max(READ_NS, min((now - rested_ns) >> POLL_SHIFT, SLOWEST_READ_NS)))


def tell(kind: int, data: bytes = b"", pin: int = 0, arg: int = 0) -> None:
    """Sends a record, with the present time and place."""
    if is_looking:
        raise Effect
    site, kept = places.here()
    link.send(kind, now, data, pin, arg, site, kept)


def ask(kind: int, data: bytes = b"", pin: int = 0, arg: int = 0) -> bytes:
    """The same for a question. Time goes on to the moment of the answer."""
    global now
    if watch_line and not is_looking:
        _look_for_change()
    tell(kind, data, pin, arg)
    now, answer = serve(link.ANSWER)
    return answer


def report(what: int, message: str, site: int | None = None) -> None:
    if is_looking:
        raise Effect
    link.send(link.REPORT, now, link.encode(message), arg=what,
              site=places.here()[0] if site is None else site)
    link.flush()


def end(how: int, site: int) -> NoReturn:
    """Nothing more can happen. The variables stay there to be looked at."""
    sys.settrace(None)
    _look_for_change()
    link.send(link.END, now, arg=how, site=site)
    while True:
        serve(link.GO)


def _reach_line(frame: FrameType) -> None:
    global now, entered
    while True:
        if watch_line and watch_line(frame):
            serve(link.GO)
        elif stop < now + line_ns:
            pause()
        else:
            break
    entered = None
    now += line_ns
    if now > due:
        attend(frame)


def _on_line(frame: FrameType, event: str, _: Any) -> Any:
    global now, entered
    if event == "line":
        if now + line_ns > _horizon:
            _reach_line(frame)
        else:
            now += line_ns
            entered = None
    return _on_line


def on_call(frame: FrameType, _: str, __: Any) -> Any:
    """For sys.settrace(). Only the lines of the program's own folders take time."""
    global entered, entered_at
    if id(frame.f_globals) not in places.traced or is_looking:
        return None
    entered, entered_at = frame, frame.f_lasti
    return _on_line
