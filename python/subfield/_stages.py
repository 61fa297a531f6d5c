"""Running the command's own stages on a record in memory."""

from typing import Any, Sequence

from . import _subfield
from ._arguments import Setting, settings
from .results import tell

Step = tuple[str, dict[str, Setting], list[str]]


def step(stage_type: str, inputs: Sequence[str] = (), **parameters: Any) -> Step:
    """Its inputs are earlier steps, by their types, or "mesh" for the start. By default it is the step before."""
    return stage_type, settings(**parameters), list(inputs)


def run(start: _subfield.Record, *steps: Step) -> _subfield.Record:
    """The last step's result."""
    return tell(_subfield.run_steps(start, list(steps)))
