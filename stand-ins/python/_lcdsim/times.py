"""The modules `time` and `datetime`, on simulated time."""
from __future__ import annotations

import operator
import sys
import time as real

from _lcdsim import clock, options, places, scheduler
from _lcdsim.clock import MS, SECOND, US
from _lcdsim.hints import Any

# Noon on 1 January 2026, as on lcdsim's clock chips. Setting the board's own clock changes it.
start_ns = FIRST_NS = 1767268800 * SECOND
TICKS = 1 << 30
_gmtime, _mktime, _strftime, _asctime = real.gmtime, real.mktime, real.strftime, real.asctime


def _is_for_micropython() -> bool:
    """The standard modules still need the usual forms."""
    return options.platform == options.MICROPYTHON and places.kind_of(sys._getframe(2)) != places.HIDDEN


def monotonic_ns() -> int:
    if not clock.is_looking:
        clock.spend_on_read()
    return clock.now


def monotonic() -> float:
    return monotonic_ns() / SECOND


def time_ns() -> int:
    return start_ns + monotonic_ns()


def time() -> float:
    return time_ns() // SECOND if _is_for_micropython() else time_ns() / SECOND


def calendar(seconds: float | None = None) -> real.struct_time:
    return _gmtime(time_ns() // SECOND if seconds is None else seconds)


def localtime(seconds: float | None = None) -> tuple[int, ...]:
    return tuple(calendar(seconds))[:8] if _is_for_micropython() else calendar(seconds)


def seconds_of(date: Any) -> int:
    return int(_mktime(real.struct_time((*date[:6], 0, 1, 0))))


def mktime(date: Any) -> float:
    return seconds_of(date) if options.is_microcontroller() else _mktime(date)


def sleep(seconds: float) -> None:
    if not hasattr(seconds, "__float__"):
        raise TypeError(f"sleep() needs a number, and this is a {type(seconds).__name__}")
    if seconds < 0 and options.platform != options.MICROPYTHON:
        raise ValueError("sleep length must be non-negative")
    scheduler.sleep(round(min(float(seconds) * SECOND, clock.NEVER)))


def whole(number: Any) -> int:
    if isinstance(number, float):
        raise TypeError("can't convert float to int")
    return operator.index(number)


def sleep_ms(ms: int) -> None:
    scheduler.sleep(whole(ms) * MS)


def sleep_us(us: int) -> None:
    scheduler.sleep(whole(us) * US)


MICROPYTHONS = {
    "sleep_ms": sleep_ms, "sleep_us": sleep_us,
    "ticks_ms": lambda: monotonic_ns() // MS % TICKS, "ticks_us": lambda: monotonic_ns() // US % TICKS,
    "ticks_cpu": lambda: monotonic_ns() // US % TICKS,
    "ticks_add": lambda ticks, more: (ticks + more) % TICKS,
    "ticks_diff": lambda later, earlier: (later - earlier + TICKS // 2) % TICKS - TICKS // 2}


def adapt_time(module: Any) -> None:
    def get(name: str) -> Any:
        if name == "__all__" and options.platform in ("", options.MICROPYTHON):
            return [each for each in vars(module) if each[0] != "_"] + list(MICROPYTHONS)
        if name in MICROPYTHONS and options.platform in ("", options.MICROPYTHON):
            return MICROPYTHONS[name]
        raise AttributeError(f"module 'time' has no attribute {name!r}")

    vars(module).update(
        __getattr__=get, sleep=sleep, time=time, time_ns=time_ns, monotonic=monotonic, perf_counter=monotonic,
        process_time=monotonic, monotonic_ns=monotonic_ns, perf_counter_ns=monotonic_ns, localtime=localtime,
        gmtime=localtime, mktime=mktime, ctime=lambda seconds=None: _asctime(calendar(seconds)),
        asctime=lambda date=None: _asctime(date or calendar()),
        strftime=lambda form, date=None: _strftime(form, date or calendar()))


def adapt_datetime(module: Any) -> None:
    original = module.datetime

    class Kind(type):
        def __instancecheck__(cls, value: object) -> bool:
            return isinstance(value, original) if cls is module.datetime else super().__instancecheck__(value)

    def now(cls: Any, tz: Any = None) -> Any:
        return cls.fromtimestamp(time_ns() // US / 1e6, tz)

    module.datetime = Kind("datetime", (original,), {
        "__module__": "datetime", "__slots__": (), "now": classmethod(now), "utcnow": classmethod(now),
        "today": classmethod(now)})
