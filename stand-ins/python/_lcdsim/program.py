"""Starts the user's program, and sees it to its end."""
from __future__ import annotations

import atexit
import builtins
import os
import sys

from _lcdsim import clock, crashes, guard, imports, link, options, scheduler, scratch, serial
from _lcdsim.hints import Any, NoReturn


def _run() -> None:
    module = type(sys)("__main__")
    vars(module).update(__file__=options.PROGRAM, __builtins__=builtins)
    sys.modules["_lcdsim.start"], sys.modules["__main__"] = sys.modules["__main__"], module
    boot = os.path.join(options.FOLDER, "boot.py")
    has_boot = os.path.basename(options.PROGRAM) == "main.py" and os.path.isfile(boot)
    sys.settrace(clock.on_call)
    try:
        # MicroPython runs boot.py first, and main.py then sees its names.
        for path in [boot] * has_boot + [options.PROGRAM]:
            imports.run_file(path, vars(module))
    except SystemExit as ending:
        if isinstance(ending.code, str):
            print(ending.code)
        if ending.code not in (None, 0) and not options.ARGUMENTS and not options.is_microcontroller():
            site = crashes.site_of(ending)
            clock.report(link.REMARK, "the program has ended itself with an error.\nIf it needs arguments, "
                         "give them with --args '...'.", site)
            clock.end(link.STOPPED, site)


def _split(arguments: str) -> list[str]:
    if not any(quote in arguments for quote in "'\"\\"):
        return arguments.split()
    import shlex
    return shlex.split(arguments)


def main() -> NoReturn:
    sys.dont_write_bytecode = True
    sys.argv[:] = [options.PROGRAM, *_split(options.ARGUMENTS)]
    streams: Any = sys
    streams.stdin = streams.stdout = streams.stderr = serial.Console()
    # The built-in exit() would close that stream first.
    vars(builtins).update(exit=sys.exit, quit=sys.exit)
    os.chdir(options.FOLDER)
    imports.install()
    scratch.install()
    guard.install()
    # Until lcdsim has said where to pause, nothing may run.
    clock.serve(link.GO)
    try:
        _run()
    except BaseException as error:
        site = crashes.tell(error, "the program has stopped")
        if all(thread.is_daemon for thread in scheduler.threads[1:]):
            clock.end(link.STOPPED, site)
    # On a microcontroller, timers and interrupts go on after the program's last line.
    if options.is_microcontroller():
        scheduler.rest_for_ever(link.ENDED)
    scheduler.endings.wait(lambda: all(thread.is_daemon for thread in scheduler.threads[1:]))
    atexit._run_exitfuncs()
    clock.end(link.ENDED, 0)
