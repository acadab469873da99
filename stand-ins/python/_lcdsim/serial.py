"""print(), input() and the UARTs. They are lcdsim's Serial view, and its `serial` command."""
from __future__ import annotations

import io

from _lcdsim import clock, link, scheduler
from _lcdsim.hints import Any

# What is printed takes time, which also limits how much can come.
BYTE_NS, BYTES_AT_ONCE, MOST_KEPT = 20 * clock.US, 256, 4096


def write(data: bytes) -> int:
    for at in range(0, len(data), BYTES_AT_ONCE):
        some = data[at:at + BYTES_AT_ONCE]
        clock.tell(link.PRINT, some)
        scheduler.sleep_until(clock.now + len(some) * BYTE_NS)
    return len(data)


class Receiver:
    def __init__(self, number: int) -> None:
        self.received = bytearray()
        self._waiters = scheduler.Waiters()
        scheduler.listen(link.FIRST_UART + number, self._take)

    def _take(self, byte: int) -> None:
        if len(self.received) < MOST_KEPT:
            self.received.append(byte)
        self._waiters.wake()

    def count(self) -> int:
        clock.spend_on_read()
        return len(self.received)

    def wait(self, seconds: float | None) -> bool:
        clock.spend_on_read()
        return self._waiters.wait(lambda: self.received, seconds, link.FOR_TEXT)

    def read(self, count: int, seconds: float | None, ends_at_line: bool = False) -> bytes:
        """Waits for so many bytes, or for the end of a line. A negative count is no limit."""
        def line_length() -> int:
            return self.received.find(b"\n") + 1 if ends_at_line else 0

        clock.spend_on_read()
        self._waiters.wait(lambda: line_length() or 0 <= count <= len(self.received), seconds, link.FOR_TEXT)
        data = bytes(self.received[:min(line_length() or MOST_KEPT, MOST_KEPT if count < 0 else count)])
        del self.received[:len(data)]
        return data


_receivers: dict[int, Receiver] = {}


def receiver(number: int = 0) -> Receiver:
    if number not in _receivers:
        _receivers[number] = Receiver(number)
    return _receivers[number]


class Bytes(io.RawIOBase):
    def write(self, data: Any) -> int:
        return write(bytes(data))

    def read(self, size: int = -1) -> bytes:
        return receiver().read(size, None)


class Console(io.TextIOBase):
    """In place of sys.stdin, sys.stdout and sys.stderr."""
    encoding = "utf-8"
    buffer = Bytes()

    def write(self, text: Any) -> int:
        write(text.encode("utf-8", "replace") if isinstance(text, str) else bytes(text))
        return len(text)

    def read(self, size: int | None = -1) -> str:
        return receiver().read(-1 if size is None else size, None).decode("utf-8", "replace")

    def readline(self, size: int = -1) -> str:  # type: ignore[override]
        return receiver().read(size, None, True).decode("utf-8", "replace").replace("\r\n", "\n")

    def reconfigure(self, **_: object) -> None:
        """The stream has no settings."""
