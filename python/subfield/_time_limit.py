"""The keyword `time_limit`, which every function has that does any work."""

import functools
from typing import Any, Callable, TypeVar, cast

from . import _subfield
from ._arguments import number

Function = TypeVar("Function", bound=Callable[..., Any])


def limited(function: Function) -> Function:
    """Has all that the function asks of the library end within its `time_limit`, in seconds."""

    @functools.wraps(function)
    def within_limit(*arguments: Any, **keywords: Any) -> Any:
        if keywords.get("time_limit") is None:
            return function(*arguments, **keywords)
        _subfield.set_time_limit(number("time_limit", keywords["time_limit"]))
        try:
            return function(*arguments, **keywords)
        finally:
            _subfield.set_time_limit(0)

    return cast(Function, within_limit)
