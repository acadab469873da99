"""The records that go to lcdsim and come from it. src/python/record.h describes each kind."""
from __future__ import annotations

import os
import struct

from _lcdsim.hints import NoReturn

(MARK, DRIVE, I2C, SPI, PRINT, LISTEN, REPORT, END, ASK_LEVEL, ASK_VOLTAGE, ASK_NEWS, ANSWER,
 SITE, SOURCE, OUTLINE, DISPLAY, PLATFORM, PAUSED, CAUGHT, REPLY, GO, LOOK) = range(22)
CRASH, STUCK, NOT_SIMULATED, REMARK, REFUSAL = range(5)
RUNNING, FOR_EVER, FOR_INTERRUPT, FOR_TEXT, ENDED, STOPPED = range(6)
FIRST_UART = 104
HEADER = struct.Struct("<BBBBIIQ")

_read, _write, _exit = os.read, os.write, os._exit
_socket = os.dup(0)
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
_unsent = bytearray()
_unread = bytearray()


def send(kind: int, ns: int, data: bytes = b"", pin: int = 0, arg: int = 0, site: int = 0,
         kept: int = 0) -> None:
    _unsent.extend(HEADER.pack(kind, pin, arg, kept, len(data), site, ns) + data)


def encode(text: str) -> bytes:
    return text.encode("utf-8", "replace").replace(b"\0", b"?")


def leave() -> NoReturn:
    _exit(0)


def flush() -> None:
    try:
        while _unsent:
            del _unsent[:_write(_socket, _unsent)]
    except OSError:
        leave()


def _take(count: int) -> bytes:
    while len(_unread) < count:
        try:
            _unread.extend(_read(_socket, 65536) or leave())
        except OSError:
            leave()
    taken = bytes(_unread[:count])
    del _unread[:count]
    return taken


def receive() -> tuple[int, int, int, int, bytes]:
    """Waits for a record. Returns its kind, arg, site, time and data."""
    if not _unread:
        flush()
    kind, _, arg, _, length, site, ns = HEADER.unpack(_take(HEADER.size))
    return kind, arg, site, ns, _take(length)
