"""The steps from a mesh to a map, one at a time: design a field, remove its curl, subdivide, and integrate."""

from typing import Optional, Sequence, Union, overload

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import (
    FileOrArray,
    FilePath,
    Reals,
    Words,
    constraint_rows,
    integers,
    is_path,
    path_of,
    reals,
    require_indices,
    switch,
    vertex_function,
    words,
)
from ._stages import run, step
from ._time_limit import limited
from .errors import InputError
from .results import Field, Map, Mesh, Quads, field_record, mesh_record, record_of, warn


def cell_sizes(mesh: Mesh, size: Optional[FileOrArray], is_remeshed: bool) -> Union[None, bytes, Reals]:
    """The stages take a list for that of the user's file if it has that length, and carry only that to a new mesh."""
    if size is None or is_path(size):
        return None if size is None else vertex_function("size", size)
    sizes = reals("size", size, (len(mesh.vertices),))
    if not (sizes > 0).all():
        raise InputError(f"size[{sizes.argmin()}] is {sizes.min()}, but a size must be positive")
    if "/source" not in mesh:
        return sizes
    from_file = mesh["/source/vertex_to_mesh"]
    return sizes[from_file] if is_remeshed or len(from_file) == len(sizes) else sizes


def _singularity_rows(mesh: Mesh, singularities: Optional[FileOrArray]) -> Union[None, bytes, Reals]:
    if singularities is None or is_path(singularities):
        return None if singularities is None else path_of("singularities", singularities)
    rows = integers("singularities", singularities, ("K", 2))
    require_indices("singularities", rows[:, :1], len(mesh.vertices), "vertices")
    return rows.astype(np.float64)


@limited
def smoothest_rosy(
    mesh: Mesh,
    n: int = 4,
    *,
    align: Words = (),
    constraints: Optional[FileOrArray] = None,
    singularities: Optional[FileOrArray] = None,
    smoothing: float = 0,
    size: Optional[FileOrArray] = None,
    feature_angle: float = 40,
    time_limit: Optional[float] = None,
) -> Field:
    """The smoothest field of `n` evenly spread vectors on each face (Knöppel et al. 2013).

    align: any of "curvature", "boundary" and "features", which are the creases. "auto" is the choice of `param --fit`,
        and "quads" that of `quads`. If the mesh has no creases, features are the edges across which the normal turns
        by more than `feature_angle` degrees.
    constraints: rows `face x y z`, or `px py pz x y z` for the face nearest to a point; or a file of them, such as the
        viewer saves. They hold exactly, unless a further column gives them a finite weight.
    singularities: rows `vertex numerator`, or a file. The field has these and no others.
    smoothing: a length over the diagonal, below which opposite singularities cancel.
    size: how large a cell of the map is to be: a value for each vertex, an expression in x, y, z and r, or a file.

    A face may lie between two creases that no field can follow. It is then split, with a warning, and the field is on
    `field.mesh`. `remove_curl` and `subdivide` take either mesh.
    """
    record = mesh_record(mesh)
    design = step(
        "nrosy",
        n=n,
        align=words("align", align),
        constraints=constraint_rows(constraints, len(mesh.faces)),
        singularities=_singularity_rows(mesh, singularities),
        smoothing=smoothing,
        size=cell_sizes(mesh, size, is_remeshed=False),
        feature_angle=feature_angle,
    )
    field = Field._of(run(record, design))
    if len(field.vectors) != len(mesh.faces):
        field._before_splits = mesh
        warn(f"faces were split to give the field room: it is on field.mesh, which has {len(field.vectors)}")
    return field


@limited
def sample_field(mesh: Mesh, expressions: Sequence[str], *, time_limit: Optional[float] = None) -> Field:
    """The vector field of three expressions in x, y, z and r, at the faces' centres and projected to the faces."""
    return Field._of(run(mesh_record(mesh), step("formula", vector=words("expressions", expressions))))


@limited
def read_field(
    path: FilePath, mesh: Mesh, matching: FilePath = "principal", *, time_limit: Optional[float] = None
) -> Field:
    """A .rawfield, .rosy or .h5 file, on this mesh. `matching` is "principal", "curl" or a .matching file."""
    reading = step("import_field", path=path_of("path", path), matching=path_of("matching", matching))
    return Field._of(run(mesh_record(mesh), reading))


@limited
def remove_curl(
    mesh: Mesh,
    field: Field,
    *,
    method: str = "exact",
    iterations: int = 250,
    distortion_goal: Optional[float] = None,
    time_limit: Optional[float] = None,
) -> Field:
    """A curl-free field near this one, which keeps its hard constraints. For N of 3 or more, its map is valid.

    Singularities that no map can have are moved, and its notes say so. While the mean distortion is above
    `distortion_goal`, the scale may vary more and singularities are added; `param --fit` asks for 1.2. The `method`
    "polycurl" is the paper's, which only reduces the curl, and needs N = 4.
    """
    removal = step("curl_reduction", method=method, iterations=iterations, distortion_goal=distortion_goal)
    integrable = Field._of(run(field_record(mesh, field, may_be_split=True), removal))
    integrable._before_splits = field._before_splits
    return integrable


@limited
def quantize(
    mesh: Mesh,
    field: Field,
    cells: int = 10_000,
    *,
    layout: Union[None, bool, str] = None,
    time_limit: Optional[float] = None,
) -> tuple[Mesh, Field]:
    """The field of an integer-grid map of about this many unit squares, from a curl-free one with N = 4.

    It comes with its mesh, in which edges may be split and vertices may have become corners. With `layout`, its
    singularities are lined up, as those of `quads` are.
    """
    record = field_record(mesh, field, may_be_split=True)
    grid = Field._of(run(record, step("quantization", cells=cells, layout=switch(layout))))
    return grid.mesh, grid


@overload
def subdivide(
    mesh: Mesh,
    field: None = None,
    levels: int = 3,
    *,
    guard: bool = True,
    scheme: str = "loop",
    time_limit: Optional[float] = None,
) -> Mesh:
    ...


@overload
def subdivide(
    mesh: Mesh,
    field: Field,
    levels: int = 3,
    *,
    guard: bool = True,
    scheme: str = "loop",
    time_limit: Optional[float] = None,
) -> tuple[Mesh, Field]:
    ...


@limited
def subdivide(
    mesh: Mesh,
    field: Optional[Field] = None,
    levels: int = 3,
    *,
    guard: bool = True,
    scheme: str = "loop",
    time_limit: Optional[float] = None,
) -> Union[Mesh, tuple[Mesh, Field]]:
    """Subdivision, which keeps creases sharp. With a field, it returns `fine_mesh, fine_field`.

    A curl-free field stays curl-free (Custers and Vaxman). The `guard` also keeps its map valid; without it, the
    result is exactly that of the paper's matrices. The `scheme` "catmull-clark" makes quads of the mesh's `polygons`,
    and takes only a curl-free field.
    """
    subdivision = step("subdivision", levels=levels, guard=guard, scheme=scheme)
    if field is None:
        return Mesh._of(run(mesh_record(mesh), subdivision))
    fine = Field._of(run(field_record(mesh, field, may_be_split=True), subdivision))
    return fine.mesh, fine


@limited
def integrate(mesh: Mesh, field: Field, *, method: str = "auto", time_limit: Optional[float] = None) -> Reals:
    """The seamless map whose gradients are nearest to the field, as F x 3 x 2: u and v for each corner.

    It warns if the map is not valid, and `measure` has all figures. A curl-free field takes linear time; any other,
    and the `method` "poisson", a solve. The array is your own to change.
    """
    return Map._of(run(field_record(mesh, field), step("parameterization", method=method, usability=False))).uv.copy()


@limited
def measure(mesh: Mesh, field: Field, uv: ArrayLike, *, time_limit: Optional[float] = None) -> Map:
    """The map with its certificate and its metrics, to look at or to write. `field` is the one that was integrated."""
    return Map(mesh, field, uv)


@limited
def quadrangulate(grid: Map, *, relax: bool = True, time_limit: Optional[float] = None) -> Quads:
    """A quad for each cell of an integer-grid map. `relax` moves the vertices over the surface, to square the quads."""
    return Quads._of(run(record_of("grid", grid, Map), step("quadrangulation", relax=relax)))
