"""Threads, timers and interrupt handlers. Only one runs at a time: the one that wakes first.

Each thread is a real one, which waits for its own lock until it is given a turn. All handlers share one.
"""
from __future__ import annotations

import _thread
import struct
import sys

from _lcdsim import clock, crashes, link, options, places
from _lcdsim.clock import MS, NEVER
from _lcdsim.hints import Any, Callable, FrameType, NoReturn

# A busy thread keeps its turn this long. Inputs are asked for as often, and lcdsim is told the time less so.
TURN_NS, MARK_NS = MS, 10 * MS
MOST_THREADS, MOST_QUEUED = 64, 8
_start_real_thread, _new_real_lock = _thread.start_new_thread, _thread.allocate_lock
_thread.stack_size(4 << 20)


class Thread:
    def __init__(self, is_daemon: bool) -> None:
        self.wake_ns = clock.now
        self.waits_for = link.RUNNING
        self.is_daemon = is_daemon
        self.turn = _new_real_lock()
        self.turn.acquire()


class Alarm:
    """Runs a handler after a time, and with a period, again and again."""

    def __init__(self, ns: int, period_ns: int, action: Callable[[], object]) -> None:
        self.ns, self.period_ns, self.action = clock.now + ns, period_ns, action
        _alarms.append(self)
        clock.set_due(clock.now)

    def cancel(self) -> None:
        if self in _alarms:
            _alarms.remove(self)


main = current = Thread(False)
threads = [main]
interrupts_are_off = False
_alarms: list[Alarm] = []
_queue: list[Callable[[], object]] = []
_handler: Thread | None = None
_is_handling = False
_listeners: dict[int, Callable[[int], None]] = {}
_asked_ns = _marked_ns = 0


def listen(source: int, listener: Callable[[int], None] | None) -> None:
    """Has a function told of each new level of a pin, or of each byte for a UART."""
    if listener:
        _listeners[source] = listener
    elif not _listeners.pop(source, None):
        return
    clock.tell(link.LISTEN, pin=source, arg=bool(listener))
    clock.set_due(clock.now)


def _handle() -> None:
    global _is_handling
    while True:
        while _queue:
            _is_handling = True
            crashes.run_aside(_queue.pop(0), "a handler")
        _is_handling = False
        sleep_until(NEVER)


def interrupt(action: Callable[[], object]) -> None:
    """Runs a handler as soon as the one before it has returned. As on a board, the queue is short."""
    global _handler
    _handler = _handler or start(_handle, True)
    if len(_queue) < MOST_QUEUED:
        _queue.append(action)
    if not _is_handling:
        wake(_handler, -1)


def wake(thread: Thread, ns: int | None = None) -> None:
    thread.wake_ns = min(thread.wake_ns, clock.now if ns is None else ns)
    clock.set_due(clock.now)


def _may_run(thread: Thread) -> bool:
    """On a microcontroller, the main program stands still while a handler runs."""
    if thread is _handler:
        return _is_handling or not interrupts_are_off
    return not (thread is main and _is_handling and options.is_microcontroller())


def _take_news(until_ns: int, waits_for: int) -> None:
    global _asked_ns
    news = clock.ask(link.ASK_NEWS, struct.pack("<Q", until_ns), arg=waits_for)
    _asked_ns = clock.now
    for source, value in zip(news[::2], news[1::2]):
        if source in _listeners:
            _listeners[source](value)


def _mark() -> None:
    global _marked_ns
    _marked_ns = clock.now
    clock.tell(link.MARK)
    link.flush()


def _pass_time(until_ns: int) -> None:
    if _listeners and until_ns >= _asked_ns + TURN_NS:
        _take_news(until_ns, link.FOR_TEXT if main.waits_for == link.FOR_TEXT
                   else link.FOR_INTERRUPT if until_ns == NEVER else link.RUNNING)
    elif until_ns == NEVER:
        clock.end(link.ENDED if main.waits_for == link.ENDED else link.FOR_EVER, places.here()[0])
    else:
        clock.move_to(until_ns)
        if until_ns >= _marked_ns + MARK_NS:
            _mark()


def _ring_alarms() -> None:
    for alarm in [each for each in _alarms if each.ns <= clock.now]:
        if alarm.period_ns:
            alarm.ns += ((clock.now - alarm.ns) // alarm.period_ns + 1) * alarm.period_ns
        else:
            alarm.cancel()
        interrupt(alarm.action)


def _choose() -> Thread:
    """Lets time pass until a thread wakes."""
    while True:
        _ring_alarms()
        ready = sorted(filter(_may_run, threads), key=lambda thread: thread.wake_ns)
        alarm_ns = min([alarm.ns for alarm in _alarms], default=NEVER)
        if ready and ready[0].wake_ns <= clock.now:
            break
        _pass_time(min(ready[0].wake_ns if ready else NEVER, alarm_ns))
    others_ns = max(ready[1].wake_ns, clock.now + TURN_NS) if ready[1:] else NEVER
    clock.set_due(min(alarm_ns, others_ns, _marked_ns + MARK_NS,
                      _asked_ns + TURN_NS if _listeners else NEVER))
    return ready[0]


def _give_turn() -> None:
    global current
    own = current
    current = _choose()
    if current is not own:
        if own is main:
            places.resting = sys._getframe()
        current.turn.release()
        if own in threads:
            own.turn.acquire()
        if own is main:
            places.resting = None


def sleep_until(ns: int, waits_for: int = link.RUNNING) -> None:
    """It returns early after wake()."""
    if clock.is_looking:
        raise clock.Effect
    if ns <= clock.due and len(threads) == 1:
        clock.move_to(max(ns, clock.now))
    else:
        own = current
        own.wake_ns, own.waits_for = min(ns, NEVER), waits_for
        _give_turn()
        own.waits_for = link.RUNNING
    if clock.now > clock.due:
        _attend(None)


def sleep(ns: int) -> None:
    """As the program's own sleep, which always takes a little longer than it was asked to."""
    until_ns = min(clock.now + max(ns, 0) + clock.sleep_ns, NEVER)
    while clock.now < until_ns:
        sleep_until(until_ns)
    clock.rested_ns = clock.now


def _attend(frame: FrameType | None) -> None:
    places.last_busy = frame or places.last_busy
    if _listeners and clock.now >= _asked_ns + TURN_NS:
        _take_news(clock.now, link.RUNNING)
    elif clock.now >= _marked_ns + MARK_NS:
        _mark()
    current.wake_ns = NEVER if frame and places.is_empty_loop(frame) else clock.now
    _give_turn()


clock.attend = _attend


class Waiters:
    """The threads that wait for one thing."""

    def __init__(self) -> None:
        self.threads: list[Thread] = []

    def wait(self, has_come: Callable[[], object], seconds: float | None = None,
             waits_for: int = link.RUNNING) -> bool:
        until_ns = NEVER if seconds is None else clock.now + int(seconds * clock.SECOND)
        self.threads.append(current)
        while not has_come() and clock.now < until_ns:
            sleep_until(until_ns, waits_for)
            clock.rested_ns = clock.now
        self.threads.remove(current)
        return bool(has_come())

    def wake(self) -> None:
        for thread in self.threads:
            wake(thread)


endings = Waiters()


def start(action: Callable[[], Any], is_daemon: bool) -> Thread:
    if len(threads) == MOST_THREADS:
        raise RuntimeError("can't start new thread")
    thread = Thread(is_daemon)

    def run() -> None:
        thread.turn.acquire()
        sys.settrace(clock.on_call)
        crashes.run_aside(action, "a thread")
        threads.remove(thread)
        endings.wake()
        _give_turn()

    _start_real_thread(run, ())
    threads.append(thread)
    clock.set_due(min(clock.due, clock.now + TURN_NS))
    return thread


def rest_for_ever(waits_for: int = link.RUNNING) -> NoReturn:
    while True:
        sleep_until(NEVER, waits_for)
