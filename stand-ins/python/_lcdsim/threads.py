"""The modules `_thread` and `threading`, on lcdsim's scheduler. Events and queues are built on a lock."""
from __future__ import annotations

import sys

from _lcdsim import clock, scheduler
from _lcdsim.hints import Any, Callable


class Lock:
    def __init__(self) -> None:
        self._is_locked = False
        self._waiters = scheduler.Waiters()

    def acquire(self, blocking: bool = True, timeout: float = -1) -> bool:
        if self._is_locked and blocking:
            self._waiters.wait(lambda: not self._is_locked, None if timeout < 0 else timeout)
        was_free, self._is_locked = not self._is_locked, True
        return was_free

    def release(self) -> None:
        if not self._is_locked:
            raise RuntimeError("release unlocked lock")
        self._is_locked = False
        # Without this, a thread that takes the lock again at once would never let another have it.
        if self._waiters.threads:
            self._waiters.wake()
            scheduler.sleep_until(clock.now + 1)

    def locked(self) -> bool:
        return self._is_locked

    def __exit__(self, *_: object) -> None:
        self.release()

    def _at_fork_reinit(self) -> None:
        """The standard modules ask for this, though no program here can fork."""

    __enter__ = acquire


def start_new_thread(function: Callable[..., object], arguments: Any, keywords: Any = None) -> int:
    if not callable(function):
        raise TypeError("first arg must be callable")
    arguments = tuple(arguments)
    scheduler.start(lambda: function(*arguments, **(keywords or {})), True)
    return len(scheduler.threads)


LOW_LEVEL = {"start_new_thread": start_new_thread, "allocate_lock": Lock, "exit": sys.exit,
             "stack_size": lambda *_: 0}


def adapt(threading: Any) -> None:
    def start(self: Any) -> None:
        def run() -> None:
            self._ident = threading.get_ident()
            threading._active[self._ident] = self
            try:
                self.run()
            finally:
                del threading._active[self._ident]

        if self._started.is_set():
            raise RuntimeError("threads can only be started once")
        self._simulated = scheduler.start(run, self.daemon)
        self._started.set()

    def is_alive(self: Any) -> bool:
        return self is threading.main_thread() or vars(self).get("_simulated") in scheduler.threads

    def join(self: Any, timeout: float | None = None) -> None:
        if not self._started.is_set():
            raise RuntimeError("cannot join thread before it is started")
        if self is threading.current_thread():
            raise RuntimeError("cannot join current thread")
        scheduler.endings.wait(lambda: not is_alive(self), timeout)

    vars(threading).update(Lock=Lock, _allocate_lock=Lock, _CRLock=None, _time=sys.modules["time"].monotonic)
    threading.Thread.start, threading.Thread.is_alive, threading.Thread.join = start, is_alive, join
