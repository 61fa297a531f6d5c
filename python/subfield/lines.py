"""Showing a field by its streamlines."""

from typing import Iterator, Optional

from ._arguments import Integers, Reals
from ._stages import run, step
from ._time_limit import limited
from .results import Field, Mesh, field_record


class Streamlines(Field):
    """A field with its streamlines. To iterate is to get each line's points, and a picture of it shows the lines."""

    @property
    def points(self) -> Reals:
        """P x 3, line after line. Each line runs the way that its vector points."""
        return self["/streamlines/points"]

    @property
    def first(self) -> Integers:
        """Line i has `points[first[i]:first[i + 1]]`."""
        return self["/streamlines/first"]

    def __len__(self) -> int:
        return len(self.first) - 1

    def __iter__(self) -> Iterator[Reals]:
        points = self.points
        return (points[begin:end] for begin, end in zip(self.first, self.first[1:]))

    def _summary(self) -> str:
        return f"of {len(self)} lines, {super()._summary()}"


@limited
def streamlines(
    mesh: Mesh, field: Field, spacing: Optional[float] = None, *, time_limit: Optional[float] = None
) -> Streamlines:
    """Evenly spaced streamlines of each of the field's vectors. `spacing` is over the diagonal, 0.015 by default."""
    return Streamlines._of(run(field_record(mesh, field, may_be_split=True), step("streamlines", spacing=spacing)))
