"""From what a caller gives to what the extension takes. Each function names the argument if it refuses it."""

import numbers
import os
from typing import Any, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError, UsageError

Reals = NDArray[np.float64]
Integers = NDArray[np.int32]
FilePath = Union[str, bytes, "os.PathLike[str]", "os.PathLike[bytes]"]
Words = Union[str, Sequence[str]]
FileOrArray = Union[FilePath, ArrayLike]
Setting = Union[bool, int, float, str, bytes, list[str], Reals]
# A letter stands for any extent.
Shape = tuple[Union[int, str], ...]


def _place(name: str, wrong: NDArray[np.bool_]) -> str:
    return f"{name}[{', '.join(map(str, np.argwhere(wrong)[0]))}]"


def _as_reals(name: str, values: object) -> Reals:
    if np.ma.is_masked(values):  # type: ignore[no-untyped-call]
        raise InputError(f"{name} has masked entries")
    try:
        array = np.asarray(values)
        if array.dtype.kind in "iuf" or (array.dtype == object and all(map(_is_number, array.flat))):
            with np.errstate(over="ignore"):
                return np.asarray(array, dtype=np.float64, order="C")
    except (ValueError, TypeError, OverflowError):
        pass
    raise InputError(f"{name} must be an array of real numbers, with rows of one length")


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Number)


def reals(name: str, values: object, *shapes: Shape, finite: bool = True) -> Reals:
    """A contiguous array of one of these shapes. An empty list has no rows."""
    array = _as_reals(name, values)
    if array.shape == (0,) and isinstance(shapes[0][0], str):
        array = array.reshape([extent if isinstance(extent, int) else 0 for extent in shapes[0]])

    def fits(shape: Shape) -> bool:
        return len(shape) == array.ndim and all(isinstance(a, str) or a == b for a, b in zip(shape, array.shape))

    if not any(map(fits, shapes)):
        wanted = " or ".join(" x ".join(map(str, shape)) for shape in shapes)
        raise InputError(f"{name} has the shape {array.shape}, but must be {wanted}")
    if finite:
        require_finite(name, array)
    return array


def require_finite(name: str, array: Reals) -> None:
    if (wrong := ~np.isfinite(array)).any():
        raise InputError(f"{_place(name, wrong)} is {array[wrong][0]}, which is not finite")


def integers(name: str, values: object, *shapes: Shape) -> Integers:
    """The same for whole numbers, which may be given as floats."""
    array = reals(name, values, *shapes)
    if (wrong := array != np.trunc(array)).any():
        raise InputError(f"{_place(name, wrong)} is {array[wrong][0]}, which is not a whole number")
    if (wrong := abs(array) >= 2**31).any():
        raise InputError(f"{_place(name, wrong)} is {array[wrong][0]:.0f}, which is out of range")
    return array.astype(np.int32)


def require_indices(name: str, array: NDArray[Any], count: int, elements: str) -> None:
    if (wrong := (array < 0) | (array >= count) | (array != np.trunc(array))).any():
        raise InputError(
            f"{_place(name, wrong)} is {array[wrong][0]:g}, but there are {count} {elements}, counted from 0"
        )


def is_path(value: object) -> bool:
    return isinstance(value, (str, bytes, os.PathLike))


def path_of(name: str, value: Any) -> bytes:
    """As the system has it, which need not be UTF-8."""
    if not is_path(value) or not (path := os.fsencode(value)) or b"\0" in path:
        raise UsageError(f"{name} is {value!r}, but must be the name of a file")
    return path


def words(name: str, value: Words) -> list[str]:
    if isinstance(value, str):
        return [value]
    if not isinstance(value, (list, tuple, set, frozenset)) or not all(isinstance(word, str) for word in value):
        raise UsageError(f"{name} is {value!r}, but must be a text or a list of texts")
    return list(value)


def switch(value: Union[None, bool, str]) -> Optional[str]:
    """True and False stand for "on" and "off"."""
    return ("on" if value else "off") if isinstance(value, bool) else value


def number(name: str, value: Any) -> Union[int, float]:
    """A Python number, from NumPy's too."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise UsageError(f"{name} is {value!r}, but must be a number")
    if isinstance(value, numbers.Integral):
        return max(-(2**62), min(int(value), 2**62))  # Which is out of any range too.
    return float(value)


def whole(name: str, value: Any) -> int:
    given = number(name, value)
    if not float(given).is_integer() or abs(given) >= 2**31:
        raise UsageError(f"{name} is {value!r}, but must be a whole number below 2^31")
    return int(given)


def optional_whole(name: str, value: Optional[int]) -> Optional[int]:
    return None if value is None else whole(name, value)


def settings(**given: Any) -> dict[str, Setting]:
    """The parameters of a stage, which checks their values. Those that are None keep its defaults."""

    def plain(name: str, value: Any) -> Setting:
        if isinstance(value, (str, bytes)) or (isinstance(value, np.ndarray) and name in _MAY_BE_ARRAYS):
            return value
        if isinstance(value, (bool, np.bool_)):
            return bool(value)
        return words(name, value) if isinstance(value, (list, tuple)) else number(name, value)

    return {name: plain(name, value) for name, value in given.items() if value is not None}


_MAY_BE_ARRAYS = {"constraints", "singularities", "size", "source", "target", "initial"}


def constraint_rows(constraints: Optional[FileOrArray], face_count: int) -> Union[None, bytes, Reals]:
    """A file, or its rows. A weight may be infinite."""
    if constraints is None:
        return None
    if is_path(constraints):
        return path_of("constraints", constraints)
    rows = reals("constraints", constraints, ("K", 4), ("K", 5), ("K", 6), ("K", 7), finite=False)
    is_hard = np.zeros(rows.shape, dtype=bool)
    if rows.shape[1] in (5, 7):
        is_hard[:, -1] = rows[:, -1] == np.inf
    require_finite("constraints", np.where(is_hard, 0, rows))
    if rows.shape[1] < 6:
        require_indices("constraints", rows[:, :1], face_count, "faces")
    return rows


def vertex_function(name: str, function: FileOrArray) -> Union[bytes, Reals]:
    """An expression, a file, or a value for each vertex."""
    return path_of(name, function) if is_path(function) else reals(name, function, ("V",))
