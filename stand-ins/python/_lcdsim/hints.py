"""Names for the type annotations. Importing `typing` would slow down every start."""
TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import CodeType, FrameType, ModuleType
    from typing import Any, Callable, Iterable, Iterator, NoReturn, Sequence
else:
    Any = Callable = CodeType = FrameType = Iterable = Iterator = ModuleType = NoReturn = Sequence = object

__all__ = ["Any", "Callable", "CodeType", "FrameType", "Iterable", "Iterator", "ModuleType", "NoReturn",
           "Sequence"]
