"""MicroPython's `ntptime`. The time that it gives is lcdsim's own."""
from __future__ import annotations

from _lcdsim import clock, crashes, times

host, timeout = "", 1


def time() -> int:
    crashes.note("asks the network for the time", "In lcdsim, every run starts at noon on 1 January 2026.")
    return (times.FIRST_NS + times.monotonic_ns()) // clock.SECOND


def settime() -> None:
    times.start_ns = time() * clock.SECOND - clock.now
