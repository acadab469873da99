"""MicroPython's `urequests`. lcdsim's network carries nothing, so each request fails."""
from __future__ import annotations

import errno

from _lcdsim import crashes
from _lcdsim.hints import NoReturn


def request(*_: object, **__: object) -> NoReturn:
    crashes.refuse("uses the network", errno.EHOSTUNREACH)


get = post = put = patch = delete = head = request
