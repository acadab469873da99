"""The changes that the standard modules get as they are imported, so that every run is the same."""
from __future__ import annotations

import builtins
import os
import sys

from _lcdsim import clock, crashes, scheduler, scratch, serial, times
from _lcdsim.hints import Any, Callable, ModuleType

# About what a Raspberry Pi Pico has, in bytes.
FREE_MEMORY, USED_MEMORY = 190000, 10000


def _threading(module: ModuleType) -> None:
    from _lcdsim import threads
    threads.adapt(module)


def _asyncio(module: ModuleType) -> None:
    from _lcdsim import tasks
    tasks.adapt(module)


def _queue(module: Any) -> None:
    module.SimpleQueue = module._PySimpleQueue


def _random(module: Any) -> None:
    seed = module.Random.seed

    def fixed_seed(self: Any, a: Any = None, version: int = 2) -> None:
        seed(self, os.urandom(8) if a is None else a, version)

    module.Random.seed = fixed_seed
    module.seed = module._inst.seed
    module.seed()


_drawn = 0


def _urandom(count: int) -> bytes:
    import hashlib
    global _drawn
    _drawn += 1
    return hashlib.shake_128(b"%d" % _drawn).digest(count)


def _gc(module: Any) -> None:
    """Drivers for MicroPython collect after every byte. On this Python that would take far too long."""
    vars(module).update(collect=lambda *_: 0, mem_free=lambda: FREE_MEMORY, mem_alloc=lambda: USED_MEMORY,
                        threshold=lambda *_: -1)


def _signal(module: Any) -> None:
    """No signal ever comes, so a handler is never needed."""
    module.signal = lambda *_: module.SIG_DFL
    module.pause = scheduler.rest_for_ever
    module.alarm = module.setitimer = module.raise_signal = lambda *_: crashes.refuse("sends a signal")


def _wait_for_stdin(streams: list[Any], seconds: float | None) -> list[Any]:
    if not any(stream in (sys.stdin, 0) for stream in streams):
        scheduler.sleep(clock.NEVER if seconds is None else int(seconds * clock.SECOND))
        return []
    return [sys.stdin] if serial.receiver().wait(seconds) else []


class _Poll(list):  # type: ignore[type-arg]
    def register(self, stream: Any, _: int = 1) -> None:
        self.append(stream)

    def unregister(self, stream: Any) -> None:
        self.remove(stream)

    def poll(self, ms: float | None = -1) -> list[tuple[Any, int]]:
        return [(each, 1) for each in _wait_for_stdin(self, None if ms is None or ms < 0 else ms / 1000)]


def _select(module: Any) -> None:
    module.select = lambda read, write, fail, seconds=None: (_wait_for_stdin(read, seconds), [], [])
    module.poll = _Poll


def _os(module: Any) -> None:
    module.urandom = _urandom
    module._exit = sys.exit
    module.getpid = lambda: 1000


def _processes(module: Any) -> None:
    """`multiprocessing` starts them in a way that the guard does not hear of."""
    module.fork_exec = lambda *_: crashes.refuse("starts another program")


def _socket(module: Any) -> None:
    module.gethostname = lambda: "raspberrypi"


ADAPTERS: dict[str, Callable[[Any], None]] = {
    "time": times.adapt_time, "datetime": times.adapt_datetime, "os": _os, "threading": _threading,
    "asyncio": _asyncio, "queue": _queue, "random": _random, "gc": _gc, "signal": _signal, "select": _select,
    "_posixsubprocess": _processes, "socket": _socket, "sqlite3": scratch.adapt_sqlite}


class _Thread(type(sys)):  # type: ignore[misc]
    """In place of `_thread`. Few programs have threads, so the code for them is read on first use."""

    def __getattr__(self, name: str) -> Any:
        from _lcdsim import threads
        return threads.LOW_LEVEL[name] if name in threads.LOW_LEVEL else getattr(_real_thread, name)


_real_thread = sys.modules["_thread"]
sys.modules["_thread"] = _Thread("_thread")


def _print_exception(error: BaseException, file: Any = None) -> None:
    print(f"{type(error).__name__}: {error}", file=file)


def use_microcontroller() -> None:
    vars(sys)["print_exception"] = _print_exception
    vars(builtins)["micropython"] = __import__("micropython")
