"""The four jobs, from any mesh and with no tuning. Each runs the stage that its command does.

An option that is None keeps its default, and any further parameter of the stage may be given by its name. `clean` first
closes gaps and pinholes, and drops specks and hidden shells. By the `time_limit`, in seconds, a job gives the best
certified result so far, or else raises TimeLimitError.
"""

from typing import Any, Optional, Union

import numpy as np

from . import _subfield
from ._arguments import FileOrArray, Reals, Words, constraint_rows, switch, words
from ._stages import run, step
from ._time_limit import limited
from .fields import cell_sizes
from .results import Atlas, Map, Mesh, Quads, mesh_record

Creases = Union[None, float, str]


def _by_position(mesh: Mesh, constraints: Optional[FileOrArray]) -> Union[None, bytes, Reals]:
    """A job designs its field on a mesh of its own, to which only positions carry over."""
    rows = constraint_rows(constraints, len(mesh.faces))
    if not isinstance(rows, np.ndarray) or rows.shape[1] >= 6:
        return rows
    centres = mesh.vertices[mesh.faces[rows[:, 0].astype(int)]].mean(axis=1)
    return np.ascontiguousarray(np.hstack([centres, rows[:, 1:]]))


def _run_job(
    job: str, mesh: Mesh, clean: bool, constraints: Optional[FileOrArray], align: Optional[Words] = None, **options: Any
) -> _subfield.Record:
    record = mesh_record(mesh)
    followed = None if align is None else words("align", align)
    placed = _by_position(mesh, constraints)
    return run(record, step(job, clean=bool(clean), constraints=placed, align=followed, **options))


@limited
def parameterize(
    mesh: Mesh,
    *,
    fit: Optional[bool] = None,
    n: Optional[int] = None,
    levels: Optional[int] = None,
    cells: Optional[int] = None,
    constraints: Optional[FileOrArray] = None,
    align: Optional[Words] = None,
    creases: Creases = None,
    cage_faces: Optional[int] = None,
    scheme: Optional[str] = None,
    clean: bool = False,
    time_limit: Optional[float] = None,
    **more: Any,
) -> Map:
    """A seamless map of a smooth subdivision surface, as the command `param` makes it.

    With `fit`, creases, a cage and the alignment are chosen so as to keep the mesh's shape; without, the mesh is the
    cage. By default it fits if the mesh is no good cage. The field has `n` vectors, 4, and there are 3 `levels`.
    `cage_faces` fits a cage of that size. `cells` makes an integer-grid map of about that many unit squares.
    `constraints` and `align` are those of `smoothest_rosy`. `creases` is an angle in degrees, or "off"; by default a
    mesh that has creases keeps them. The `scheme` is "loop" or "catmull-clark"; by default the latter for a file that
    is mostly quads, unless that folds it or maps it badly.
    """
    options = dict(n=n, levels=levels, cells=cells, creases=creases, cage_faces=cage_faces, scheme=scheme, **more)
    fitted = None if fit is None else bool(fit)
    return Map._of(_run_job("param", mesh, clean, constraints, align, fit=fitted, **options))


@limited
def unwrap(
    mesh: Mesh,
    n: Optional[int] = None,
    *,
    cells: Optional[int] = None,
    constraints: Optional[FileOrArray] = None,
    align: Optional[Words] = None,
    creases: Creases = None,
    coarse_faces: Optional[int] = None,
    up: Optional[str] = None,
    clean: bool = False,
    time_limit: Optional[float] = None,
    **more: Any,
) -> Map:
    """Seamless UVs on this very mesh, in linear time. Writing them keeps the polygons and materials of its file.

    By default the map follows creases and clean boundaries, unless that distorts it; `align=[]` follows nothing. It is
    solved on about `coarse_faces` faces. `up`, "x", "y" or "z", lays v along that axis. The other options are those of
    `parameterize`.
    """
    options = dict(n=n, cells=cells, creases=creases, coarse_faces=coarse_faces, up=up, **more)
    return Map._of(_run_job("unwrap", mesh, clean, constraints, align, **options))


def _bake_list(bake: Union[None, bool, Words]) -> Optional[list[str]]:
    if isinstance(bake, bool):
        return ["auto" if bake else "off"]
    return None if bake is None else words("bake", bake) or ["off"]


@limited
def atlas(
    mesh: Mesh,
    *,
    texture_size: Optional[int] = None,
    padding: Optional[int] = None,
    uv_set: Optional[int] = None,
    bake: Union[None, bool, Words] = None,
    creases: Creases = None,
    time_limit: Optional[float] = None,
    **more: Any,
) -> Atlas:
    """Packed UVs without overlap on this very mesh, for baking and painting.

    The texture has `texture_size` texels a side, 2048, and the charts are `padding` texels apart, 2. They replace the
    file's UVs, whose textures are baked over; with a `uv_set` of 1 they are added, for a lightmap. `bake` lists any of
    "color", "normal", "occlusion" and "auto", or is "off".
    """
    options = dict(texture_size=texture_size, padding=padding, uv_set=uv_set, creases=creases, **more)
    return Atlas._of(run(mesh_record(mesh), step("atlas", bake=_bake_list(bake), **options)))


@limited
def quads(
    mesh: Mesh,
    count: Optional[int] = None,
    *,
    edge_length: Optional[float] = None,
    constraints: Optional[FileOrArray] = None,
    size: Optional[FileOrArray] = None,
    layout: Union[None, bool, str] = None,
    symmetry: Optional[str] = None,
    adapt: Optional[float] = None,
    texture_size: Optional[int] = None,
    padding: Optional[int] = None,
    bake: Union[None, bool, Words] = None,
    creases: Creases = None,
    clean: bool = False,
    time_limit: Optional[float] = None,
    **more: Any,
) -> Quads:
    """A mesh of about `count` quads, 10,000 by default. Its edges follow the creases, boundaries and curvature.

    `edge_length`, in the mesh's units, takes the place of the count.
    `constraints` and `size` are those of `smoothest_rosy`. `creases` is an angle in degrees, or "off"; by default they
    are the mesh's own, or else its feature lines. `layout`, "on" or "off", lines the irregular vertices up. `symmetry`
    is "auto", "x", "y", "z" or "off". `adapt`, from 0 to 1, is how much the quads shrink where the surface bends.
    The quads get the mesh's attributes, and UVs and textures as by `atlas`.
    """
    sizes = cell_sizes(mesh, size, is_remeshed=True)
    flow = dict(layout=switch(layout), symmetry=symmetry, adapt=adapt)
    look = dict(texture_size=texture_size, padding=padding, bake=_bake_list(bake))
    options = dict(quads=count, edge_length=edge_length, size=sizes, creases=creases, **flow, **look, **more)
    return Quads._of(_run_job("quads", mesh, clean, constraints, **options))
