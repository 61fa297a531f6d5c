"""Creases, and coarser meshes for the same surface."""

from typing import Optional

from numpy.typing import ArrayLike

from . import _subfield
from ._arguments import integers, require_indices
from ._stages import run, step
from ._time_limit import limited
from .results import Mesh, mesh_record


@limited
def tag_feature_lines(mesh: Mesh, *, time_limit: Optional[float] = None) -> Mesh:
    """The mesh with the creases and corners of its real feature lines, and no others.

    Unlike a threshold, this passes over the noise of a scan and the facets of a coarse round shape.
    """
    return Mesh._of(run(mesh_record(mesh), step("creases", method="lines")))


@limited
def tag_creases(mesh: Mesh, angle: float = 40, corner_angle: float = 40, *, time_limit: Optional[float] = None) -> Mesh:
    """The mesh with the creases and corners that two thresholds give, in degrees.

    An edge is a crease if the normal turns across it by more than `angle`. A vertex is a corner if its crease or its
    boundary turns there by more than `corner_angle`.
    """
    return Mesh._of(run(mesh_record(mesh), step("creases", angle=angle, corner_angle=corner_angle)))


def with_creases(mesh: Mesh, creases: ArrayLike = (), corners: ArrayLike = ()) -> Mesh:
    """The mesh with these creases, K x 2 vertices, and these corners. Where a crease ends is a corner in any case."""
    record = mesh_record(mesh)
    edges, vertices = integers("creases", creases, ("K", 2)), integers("corners", corners, ("K",))
    require_indices("creases", edges, len(mesh.vertices), "vertices")
    require_indices("corners", vertices, len(mesh.vertices), "vertices")
    return Mesh._of(_subfield.with_creases(record, edges, vertices))


@limited
def fit_cage(
    mesh: Mesh, faces: Optional[int] = None, *, tolerance: Optional[float] = None, time_limit: Optional[float] = None
) -> Mesh:
    """A coarse, well-shaped mesh whose subdivision lies on this one, and that has its topology and its creases.

    It has about this many `faces`, or as many as it takes to stay within `tolerance`, a share of the diagonal. With
    neither, it is the cage of `param --fit`. Its metrics have the distances.
    """
    if faces is None and tolerance is None:
        return Mesh._of(run(mesh_record(mesh), step("cage", **_subfield.faithful_cage)))
    return Mesh._of(run(mesh_record(mesh), step("cage", faces=faces, tolerance=tolerance)))
