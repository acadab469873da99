"""Keeps the program from having effects, as lcdsim runs it more than once; and from running away.

This guards against accidents. It is no sandbox: a program that wants to get round it can.
"""
from __future__ import annotations

import errno
import os
import resource
import sys

from _lcdsim import clock, crashes, link, options, places, scratch
from _lcdsim.hints import Any, FrameType

MOST_MEMORY, LARGEST_FILE, PATIENCE_SECONDS = 1 << 30, 64 << 20, 5
# The module `signal` is slow to import, and is changed for the program.
_signal: Any = __import__("_signal")
HARMLESS_DEVICES = (os.devnull,)

# By the names of Python's audit events.
REFUSED = {
    **dict.fromkeys(["socket.__new__", "socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr",
                     "socket.getnameinfo", "syslog.syslog"], ("uses the network", errno.ENETUNREACH)),
    **dict.fromkeys(["subprocess.Popen", "os.system", "os.exec", "os.fork", "os.forkpty", "os.posix_spawn",
                     "os.spawn", "webbrowser.open"], ("starts another program", errno.EPERM)),
    **dict.fromkeys(["os.kill", "os.killpg", "signal.pthread_kill"], ("sends a signal", errno.EPERM)),
    **dict.fromkeys(["os.link", "os.symlink", "os.chown", "os.setxattr", "os.removexattr"],
                    ("changes a file's links or owner", errno.EPERM))}
# How many of the first arguments are paths that get changed.
CHANGES = {"os.remove": 1, "os.rmdir": 1, "os.mkdir": 1, "os.rename": 2, "os.chmod": 1, "os.utime": 1,
           "os.truncate": 1, "sqlite3.connect": 1}
WATCHED = {*REFUSED, *CHANGES, "open", "os.listdir", "os.scandir", "ctypes.dlopen"}


def _check_path(path: Any, changes: bool) -> None:
    if isinstance(path, int) or path in (None, "", ":memory:"):
        return
    full = os.path.abspath(os.fsdecode(path))
    if full in HARMLESS_DEVICES or places.is_inside(full, options.STAND_INS):
        return
    if scratch.is_device(full):
        crashes.refuse(f"opens {full[:60]}, a device of the board", errno.ENODEV)
    if changes:
        crashes.refuse(f"changes the real file {full[-60:]}", errno.EROFS)


def _audit(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in WATCHED:
        return
    if event in REFUSED:
        crashes.refuse(*REFUSED[event])
    elif event == "ctypes.dlopen":
        if arguments[0]:
            crashes.refuse("loads a library of machine code")
    else:
        for path in arguments[:CHANGES.get(event, 1)]:
            _check_path(path, event in CHANGES or (event == "open" and arguments[2] & scratch.WRITE_FLAGS))


_seen_ns = _seconds = 0


def _look_for_hang(_: int, frame: FrameType | None) -> None:
    """It is called after each second of the processor's time."""
    global _seen_ns, _seconds
    _seconds = _seconds + 1 if clock.now == _seen_ns else 0
    _seen_ns = clock.now
    if _seconds < PATIENCE_SECONDS:
        return
    _seconds = 0
    if clock.is_looking:
        raise TimeoutError("it takes too long")
    site = places.number_of(places.stack(frame))
    clock.report(link.STUCK, f"this line has kept Python busy for {PATIENCE_SECONDS} s, so lcdsim has "
                 "stopped the program.\nLook for a huge number, or for a call that never returns.", site)
    clock.end(link.STOPPED, site)


def install() -> None:
    for limit, most in (resource.RLIMIT_AS, MOST_MEMORY), (resource.RLIMIT_FSIZE, LARGEST_FILE), \
            (resource.RLIMIT_CORE, 0):
        try:
            resource.setrlimit(limit, (most, most))
        except (OSError, ValueError):
            pass  # it is lower already
    # A library for windows would reach the screen without Python's sockets.
    for name in "DISPLAY", "WAYLAND_DISPLAY":
        os.environ.pop(name, None)
    _signal.signal(_signal.SIGPROF, _look_for_hang)
    _signal.siginterrupt(_signal.SIGPROF, False)
    _signal.setitimer(_signal.ITIMER_PROF, 1, 1)
    sys.addaudithook(_audit)
