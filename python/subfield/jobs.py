"""The three jobs, from any mesh and with no tuning. Each gives what the command of its name does."""

from typing import Optional, Union

import numpy as np

from . import _subfield
from ._arguments import FileOrArray, Reals, Words, constraint_rows, number, optional_whole, whole, words
from .fields import cell_sizes
from .results import Map, Mesh, Quads, mesh_record, tell

Creases = Union[None, float, str]


def _crease_choice(mesh: Mesh, creases: Creases) -> "_subfield.Creases":
    is_off = isinstance(creases, str) and creases == "off"
    angle = None if creases is None or is_off else number("creases", creases)
    return is_off, angle, len(mesh.creases) + len(mesh.corners) > 0


def _by_position(mesh: Mesh, constraints: Optional[FileOrArray]) -> Union[None, bytes, Reals]:
    """A job designs its field on a mesh of its own, to which only positions carry over."""
    rows = constraint_rows(constraints, len(mesh.faces))
    if not isinstance(rows, np.ndarray) or rows.shape[1] >= 6:
        return rows
    centres = mesh.vertices[mesh.faces[rows[:, 0].astype(int)]].mean(axis=1)
    return np.ascontiguousarray(np.hstack([centres, rows[:, 1:]]))


def _field_choices(
    mesh: Mesh, n: int, align: Optional[Words], constraints: Optional[FileOrArray], cells: Optional[int]
) -> "_subfield.FieldChoices":
    followed = None if align is None else words("align", align)
    return whole("n", n), followed, _by_position(mesh, constraints), optional_whole("cells", cells)


def parameterize(
    mesh: Mesh,
    *,
    fit: bool = False,
    n: int = 4,
    levels: int = 3,
    cells: Optional[int] = None,
    constraints: Optional[FileOrArray] = None,
    align: Optional[Words] = None,
    creases: Creases = None,
    cage_faces: Optional[int] = None,
) -> Map:
    """A seamless map of a smooth subdivision surface, as the command `param` makes it.

    The mesh is the cage. With `fit` it may be any CAD part or scan: creases, a cage and the alignment are then chosen
    so as to keep its shape. `cage_faces` fits a cage of that size. `cells` makes an integer-grid map of about that many
    unit squares. `constraints` and `align` are those of `smoothest_rosy`. `creases` is an angle in degrees, or "off";
    by default a mesh that has creases keeps them.
    """
    record = mesh_record(mesh)
    field = _field_choices(mesh, n, align, constraints, cells)
    cage = optional_whole("cage_faces", cage_faces)
    choice = _crease_choice(mesh, creases)
    return Map._of(tell(_subfield.parameterize(record, bool(fit), choice, cage, field, whole("levels", levels))))


def unwrap(
    mesh: Mesh,
    n: int = 4,
    *,
    cells: Optional[int] = None,
    constraints: Optional[FileOrArray] = None,
    align: Optional[Words] = None,
    creases: Creases = None,
    coarse_faces: Optional[int] = None,
) -> Map:
    """Seamless UVs on this very mesh, in linear time. Writing them keeps the polygons and materials of its file.

    By default the map follows creases and clean boundaries, unless that distorts it; `align=[]` follows nothing. It is
    solved on about `coarse_faces` faces. The other options are those of `parameterize`.
    """
    record = mesh_record(mesh)
    field = _field_choices(mesh, n, align, constraints, cells)
    coarse = optional_whole("coarse_faces", coarse_faces)
    return Map._of(tell(_subfield.unwrap(record, _crease_choice(mesh, creases), coarse, field)))


def quads(
    mesh: Mesh,
    count: int = 10_000,
    *,
    constraints: Optional[FileOrArray] = None,
    size: Optional[FileOrArray] = None,
    creases: Creases = None,
) -> Quads:
    """A mesh of about `count` quads, whose edges follow the creases, the boundaries and the curvature.

    `constraints` and `size` are those of `smoothest_rosy`. `creases` is an angle in degrees, or "off"; by default they
    are the mesh's own, or else its feature lines.
    """
    record = mesh_record(mesh)
    steering = _by_position(mesh, constraints), cell_sizes(mesh, size, is_remeshed=True)
    return Quads._of(tell(_subfield.quads(record, whole("count", count), _crease_choice(mesh, creases), *steering)))
