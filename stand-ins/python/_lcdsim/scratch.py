"""The program reads the real files, but whatever it changes is a copy in a scratch folder."""
from __future__ import annotations

import builtins
import io
import os
import posix
import sys

from _lcdsim import crashes, options, places
from _lcdsim.hints import Any, Callable

WRITE_FLAGS = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC | os.O_APPEND
DEVICE_FOLDERS = "/dev/", "/sys/", "/proc/"
_open = io.open
_removed: set[str] = set()


def _exists(path: str) -> bool:
    return posix.access(path, os.F_OK)


def _is_folder(path: str) -> bool:
    return _exists(path + "/.")


def is_device(path: str) -> bool:
    return (path + "/").startswith(DEVICE_FOLDERS) and not places.is_inside(path, options.FOLDER)


def _full(path: Any) -> str:
    """On a microcontroller, the root is the folder that the program is in."""
    full = os.path.abspath(os.fsdecode(path))
    is_boards = full == "/" or not (_exists("/" + full.split("/")[1]) and full.count("/") > 1)
    return os.path.normpath(options.FOLDER + full) if options.is_microcontroller() and is_boards else full


def _is_left_alone(path: Any) -> bool:
    return (isinstance(path, int) or not os.fspath(path) or is_device(_full(path))
            or places.is_inside(_full(path) + "/", options.SCRATCH))


def to_read(path: Any) -> Any:
    if _is_left_alone(path):
        return path
    full = _full(path)
    copy = options.SCRATCH + full
    if full in _removed or (_exists(copy) and not _is_folder(full)):
        return copy
    return path if full == os.path.abspath(os.fsdecode(path)) else full


def _make_folders(path: str) -> None:
    if not _exists(path):
        _make_folders(os.path.dirname(path))
        posix.mkdir(path)


def to_write(path: Any) -> Any:
    """A folder such as /home/pi is on the board and not here, so any outside the program's own is made."""
    if _is_left_alone(path):
        return path
    full = _full(path)
    copy, folder = options.SCRATCH + full, os.path.dirname(full)
    if _is_folder(folder) or not places.is_inside(full, options.FOLDER):
        _make_folders(options.SCRATCH + folder)
    if full not in _removed and _exists(full) and not _exists(copy):
        if _is_folder(full):
            posix.mkdir(copy)
        else:
            with _open(full, "rb") as old, _open(copy, "wb") as new:
                new.writelines(iter(lambda: old.read(1 << 16), b""))
    return copy


def _to_remove(path: Any) -> Any:
    copy = to_write(path)
    _removed.add(_full(path))
    return copy


def _redirected(function: Callable[..., Any], *ways: Callable[[Any], Any]) -> Callable[..., Any]:
    """Each of the first arguments is a path, and goes through one of `ways`."""
    def call(*arguments: Any, **keywords: Any) -> Any:
        if keywords.get("dir_fd") is not None:
            return function(*arguments, **keywords)
        try:
            return function(*[way(path) for way, path in zip(ways, arguments)], *arguments[len(ways):],
                            **keywords)
        except OSError as error:
            if error.filename:
                error.filename = arguments[0]
            raise
    return call


def open_file(file: Any, mode: str = "r", *arguments: Any, **keywords: Any) -> Any:
    full = "" if isinstance(file, int) else _full(file)
    if full and id(sys._getframe(1).f_globals) in places.traced and full != os.devnull:
        if is_device(full) and options.FAKES_IO:
            from _lcdsim import fakes
            return fakes.fake_file(full)
        if "r" in mode and _exists(full) and not places.is_inside(full, options.FOLDER):
            crashes.doubt(f"this computer's {full[-60:]}")
    way = to_write if set(mode) & set("wax+") else to_read
    return _redirected(_open, way)(file, mode, *arguments, **keywords)


def _open_descriptor(path: Any, flags: int, *arguments: Any, **keywords: Any) -> Any:
    return _redirected(posix.open, to_write if flags & WRITE_FLAGS else to_read)(
        path, flags, *arguments, **keywords)


def _list_folder(path: Any = ".") -> list[str]:
    path = "." if path == "" and options.is_microcontroller() else path
    if _is_left_alone(path):
        return sorted(posix.listdir(path))
    full = _full(path)
    names = {name for name in posix.listdir(to_read(path)) if os.path.join(full, name) not in _removed}
    copy = options.SCRATCH + full
    return sorted(names.union(posix.listdir(copy) if _is_folder(copy) else []))


def adapt_sqlite(module: Any) -> None:
    module.connect = _redirected(module.connect, lambda path: path if path == ":memory:" else to_write(path))


def install() -> None:
    _make_folders(options.SCRATCH + "/tmp")
    os.environ["TMPDIR"] = options.SCRATCH + "/tmp"
    # Some classes keep these as members, and count on them not to become methods.
    vars(builtins)["open"] = vars(io)["open"] = staticmethod(open_file)
    vars(os).update(open=staticmethod(_open_descriptor), listdir=staticmethod(_list_folder))
    for names, ways in (("stat lstat access", [to_read]), ("mkdir mkfifo chmod utime truncate", [to_write]),
                        ("remove unlink rmdir", [_to_remove]), ("rename replace", [_to_remove, to_write])):
        vars(os).update({name: staticmethod(_redirected(getattr(posix, name), *ways))
                         for name in names.split()})
