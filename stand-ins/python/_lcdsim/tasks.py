"""`asyncio` on simulated time, with what MicroPython adds to it."""
from __future__ import annotations

import asyncio
import errno

from _lcdsim import clock, crashes, options, scheduler
from _lcdsim.hints import Any


class Loop(asyncio.BaseEventLoop):
    """It has no sockets to wait for, so it is its own selector, and only sleeps."""

    def __init__(self) -> None:
        super().__init__()
        self._selector = self
        self._waiters = scheduler.Waiters()
        self._is_woken = False

    def select(self, seconds: float | None) -> list[object]:
        if seconds == 0:
            scheduler.sleep_until(clock.now + clock.sleep_ns)
            clock.spend_on_read()
        else:
            self._waiters.wait(lambda: self._is_woken, None if seconds is None else seconds + 1e-6)
        self._is_woken = False
        return []

    def _process_events(self, _: object) -> None:
        """There are none."""

    def _write_to_self(self) -> None:
        self._is_woken = True
        self._waiters.wake()

    def call_soon(self, *arguments: Any, **keywords: Any) -> Any:
        """On a microcontroller, an interrupt handler may set an Event."""
        self._write_to_self()
        return super().call_soon(*arguments, **keywords)

    def add_signal_handler(self, *_: Any) -> None:
        """No signal ever comes."""

    def default_exception_handler(self, context: dict[str, Any]) -> None:
        if "exception" in context:
            crashes.tell(context["exception"], "a task has stopped. The rest of the program goes on")

    def create_task(self, *arguments: Any, **keywords: Any) -> Any:
        task = super().create_task(*arguments, **keywords)
        task.add_done_callback(lambda _: self.call_later(0.001, self._look_for_failure, task))
        _tasks.add(task)
        return task

    def _look_for_failure(self, task: Any) -> None:
        """Python would tell of it only when the task is freed, which may be never."""
        _tasks.discard(task)
        if task._log_traceback:
            self.call_exception_handler({"exception": task.exception(), "future": task, "message": ""})


_tasks: set[object] = set()
_loops: dict[scheduler.Thread, Loop] = {}


def get_event_loop() -> Loop:
    """MicroPython has one loop, which takes tasks before it runs."""
    running = asyncio._get_running_loop()
    if isinstance(running, Loop):
        return running
    thread = scheduler.main if options.is_microcontroller() else scheduler.current
    if thread not in _loops or _loops[thread].is_closed():
        _loops[thread] = Loop()
    return _loops[thread]


class ThreadSafeFlag(asyncio.Event):
    async def wait(self) -> Any:
        await super().wait()
        self.clear()


async def _no_network(*_: object, **__: object) -> None:
    crashes.refuse("opens a network connection", errno.ENETUNREACH)


def adapt(module: Any) -> None:
    def run(main: Any, **_: object) -> Any:
        return get_event_loop().run_until_complete(main)

    for each in module, module.events:
        vars(each).update(get_event_loop=get_event_loop, new_event_loop=get_event_loop,
                          set_event_loop=lambda loop: None)
    vars(module).update(
        run=run, create_task=lambda task, **names: get_event_loop().create_task(task, **names),
        sleep_ms=lambda ms: module.sleep(ms / 1000), ThreadSafeFlag=ThreadSafeFlag,
        wait_for_ms=lambda task, ms: module.wait_for(task, ms / 1000), start_server=_no_network,
        open_connection=_no_network)
