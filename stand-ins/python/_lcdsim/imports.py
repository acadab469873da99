"""Where each import comes from: a stand-in, the program's own folders, or this machine's Python."""
from __future__ import annotations

import builtins
import importlib
import os
import sys
from importlib.machinery import ModuleSpec, PathFinder

from _lcdsim import clock, crashes, dialect, hints, link, options, places, standard
from _lcdsim.hints import Any, CodeType, ModuleType, Sequence
from _lcdsim.options import CIRCUITPYTHON, MICROPYTHON, RASPBERRY_PI

# These reach the hardware, so the stand-in is used even where the real one is installed.
HARDWARE = {"machine": MICROPYTHON, "_onewire": MICROPYTHON, "micropython": "", "RPi": RASPBERRY_PI,
            "smbus": RASPBERRY_PI, "smbus2": RASPBERRY_PI, "gpiozero": RASPBERRY_PI,
            **dict.fromkeys("board digitalio busio analogio pwmio microcontroller".split(), CIRCUITPYTHON)}
# These come with a board, but a copy among the program's own files is used first.
EXTRAS = {**dict.fromkeys("dht onewire ds18x20 network ntptime urequests".split(), MICROPYTHON),
          "adafruit_bus_device": CIRCUITPYTHON}
# MicroPython's other names for the standard modules, such as utime.
U_NAMES = ("array asyncio binascii collections errno hashlib heapq io json math os random re select socket "
           "ssl struct sys time zlib").split()
_standard_path = sys.path[1:]


class _OnFirstUse:
    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        return getattr(__import__(self._module), name)


def set_platform(name: str) -> None:
    """The first import that tells is the one that counts. But a Pi can have CircuitPython's modules too."""
    if not name or (options.platform and (options.platform, name) != (CIRCUITPYTHON, RASPBERRY_PI)):
        return
    options.platform = name
    link.send(link.PLATFORM, 0, link.encode(name))
    if options.is_microcontroller():
        clock.use_microcontroller()
        standard.use_microcontroller()
    if name == MICROPYTHON:
        # A board's own start-up code leaves these among the program's names, and many programs count on it.
        vars(builtins).update(machine=_OnFirstUse("machine"), gc=_OnFirstUse("gc"), rp2=_OnFirstUse("rp2"))


def _outline(code: CodeType, rows: list[str], lines: set[int]) -> None:
    if code.co_flags & 1 and code.co_name[0] != "<":
        rows.append(f"{code.co_firstlineno}\t{code.co_name}\n")
    lines.update(line for _, _, line in code.co_lines() if line)
    for constant in code.co_consts:
        if isinstance(constant, type(code)):
            _outline(constant, rows, lines)


def run_file(path: str, names: dict[str, Any]) -> None:
    """lcdsim reads the file, and only once. So an edit changes nothing until `reload`."""
    link.send(link.SOURCE, 0, os.fsencode(path))
    is_read, text = clock.serve(link.REPLY)
    if not is_read:
        raise ImportError(text.decode(errors="replace"))
    places.sources[path] = text.decode().split("\n")
    code = dialect.compile_file(text.decode(), path)
    rows: list[str] = []
    lines: set[int] = set()
    _outline(code, rows, lines)
    link.send(link.OUTLINE, 0, link.encode("".join([path, "\n", *rows, *(f"{n}\t\n" for n in lines)])))
    places.traced[id(names)] = names
    exec(code, names)


class Loader:
    """Loads a module with a function. It passes all else on to the loader that it replaces."""

    def __init__(self, run: Any, original: Any = None) -> None:
        self.exec_module, self.original = run, original

    def create_module(self, spec: ModuleSpec) -> Any:
        return self.original.create_module(spec) if self.original else None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.original, name)


def _made_by(name: str, run: Any) -> ModuleSpec:
    loader: Any = Loader(run)
    return ModuleSpec(name, loader)


def _then(spec: ModuleSpec, adapt: Any) -> ModuleSpec:
    original: Any = spec.loader

    def run(module: ModuleType) -> None:
        original.exec_module(module)
        adapt(module)

    loader: Any = Loader(run, original)
    spec.loader = loader
    return spec


def _finish_stand_in(module: ModuleType) -> None:
    """`import *` gets only the platform's own names. With --fake-imports, any other name is a fake."""
    def get(name: str) -> Any:
        from _lcdsim import fakes
        if name.startswith("_") or name in ("GPIO", "i2c_device", "spi_device"):
            raise AttributeError(name)
        fakes.announce(f"{module.__name__}.{name}")
        return fakes.member(module.__name__, name)

    helpers = {"annotations", "US", "MS", "SECOND", *hints.__all__}
    vars(module).setdefault("__all__", [name for name, value in vars(module).items() if name[0] != "_"
                                        and name not in helpers and not isinstance(value, type(sys))])
    if options.FAKES_IMPORTS:
        vars(module).setdefault("__getattr__", get)


def _is_programs(spec: ModuleSpec | None) -> bool:
    path = spec and spec.origin or ""
    return (path.endswith(".py") and places.kind_of_file(path) >= places.LIBRARY
            and any(places.is_inside(path, folder) and not places.is_installed(path[len(folder):])
                    for folder in [options.FOLDER, *options.LIBRARIES]))


def _importer() -> Any:
    frame: Any = sys._getframe(1)
    while frame.f_globals is globals() or frame.f_globals.get("__name__", "").startswith(
            ("importlib", "_frozen_importlib", "_lcdsim.fakes")):
        frame = frame.f_back
    return frame


class Finder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> Any:
        top = name.partition(".")[0]
        # A file of the program's, such as random.py or code.py, must not hide what Python itself needs.
        is_standard = path is None and places.kind_of(_importer()) < places.LIBRARY
        spec = None if top in HARDWARE or name in sys.builtin_module_names \
            else PathFinder.find_spec(name, _standard_path if is_standard else path)
        if spec and _is_programs(spec):
            loader: Any = Loader(lambda module: run_file(module.__file__, module.__dict__), spec.loader)
            spec.loader = loader
            return spec
        if name == "requests" and options.platform == MICROPYTHON:
            return _made_by(name, lambda _: _alias(name, "urequests"))
        if top in HARDWARE or top in EXTRAS:
            set_platform({**HARDWARE, **EXTRAS}[top])
            spec = PathFinder.find_spec(name, path or [options.STAND_INS])
            return spec and _then(spec, _finish_stand_in)
        if name[0] == "u" and name[1:] in U_NAMES:
            set_platform(MICROPYTHON)
            return _made_by(name, lambda _: _alias(name, name[1:]))
        if name in standard.ADAPTERS:
            spec = spec or importlib.machinery.BuiltinImporter.find_spec(name)
            return spec and _then(spec, standard.ADAPTERS[name])
        return spec if is_standard and not importlib.machinery.FrozenImporter.find_spec(name) else None


def _alias(name: str, other: str) -> None:
    sys.modules[name] = importlib.import_module(other)


class Faker:
    """It comes last, and only with --fake-imports."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> Any:
        from _lcdsim import fakes, missing
        parent = sys.modules.get(name.rpartition(".")[0])
        is_asked = id(_importer().f_globals) in places.traced and not hasattr(parent, "__file__")
        return _made_by(name, fakes.fill) if is_asked and not missing.is_never_faked(name) else None


def _add_folders() -> None:
    """A folder of --libraries may hold the modules, or a folder for each library."""
    sys.path[:1] = [options.FOLDER, os.path.join(options.FOLDER, "lib"), *options.LIBRARIES]
    for folder in options.LIBRARIES:
        if not os.path.isdir(folder):
            crashes.note(f"has no folder {options.shown_path(folder)}, which --libraries names",
                         "Check its name.", link.REMARK)
        else:
            sys.path += [path for path in sorted(entry.path for entry in os.scandir(folder))
                         if os.path.isdir(path) and not os.path.exists(os.path.join(path, "__init__.py"))]


def install() -> None:
    _add_folders()
    finders: list[Any] = sys.meta_path
    finders.insert(0, Finder)
    if options.FAKES_IMPORTS:
        finders.append(Faker)
    if options.FAKES_IO:
        from _lcdsim import fakes
        fakes.fake_io()
    # MicroPython's compiler knows const() without an import.
    vars(builtins)["const"] = lambda value: value
    for name, adapt in standard.ADAPTERS.items():
        if name in sys.modules:
            adapt(sys.modules[name])
