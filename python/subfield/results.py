"""Meshes, fields, maps and quad meshes. All are immutable, and can be pickled, written and shown in a notebook."""

from __future__ import annotations

import html
import logging
import os
import sys
import warnings
from pathlib import Path
from typing import Any, Iterator, Optional, TypeVar, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _subfield
from ._arguments import FilePath, Integers, Reals, integers, number, path_of, reals, require_indices, settings
from .errors import InputError, ResultWarning
from .matrices import Operators

Kind = TypeVar("Kind", bound="Result")

_log = logging.getLogger("subfield")


def warn(message: str) -> None:
    """At the line of the caller's own code."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ResultWarning, stacklevel=level)


def tell(record: _subfield.Record) -> _subfield.Record:
    """Passes on what the stages behind a new record had to say."""
    for note in record.text("notes").splitlines():
        _log.info("%s", note)
    for warning in record.text("warnings").splitlines():
        warn(warning)
    return record


def _no_rows(*columns: int) -> Integers:
    rows = np.empty((0, *columns), dtype=np.int32)
    rows.setflags(write=False)
    return rows


class Result:
    """What a stage gives: arrays by their HDF5 paths, with metrics and messages.

    `result["/mesh/vertices"]` is any of its arrays, and `keys()` lists them. Every array of a result is a read-only
    view, which keeps its memory alive. In a notebook, a result shows as a page in which it can be turned.
    """

    _record: _subfield.Record

    @classmethod
    def _of(cls: type[Kind], record: _subfield.Record) -> Kind:
        result = cls.__new__(cls)
        result._record = record
        return result

    def __getitem__(self, path: str) -> NDArray[Any]:
        if not isinstance(path, str):
            raise TypeError(f"a {type(self).__name__} is indexed by a path, such as '/mesh/vertices'")
        return self._record.array("/" + path.lstrip("/"))

    def __contains__(self, path: str) -> bool:
        return self._record.has("/" + path.lstrip("/"))

    def keys(self) -> list[str]:
        """The paths of its arrays, as a written .h5 has them."""
        return self._record.paths()

    @property
    def mesh(self) -> Mesh:
        """The triangle mesh that it lies on."""
        return Mesh._of(self._record.mesh())

    @property
    def metrics(self) -> dict[str, float]:
        """What was measured, by the names that the command's files have under /metrics."""
        return self._record.metrics()

    @property
    def operators(self) -> Operators:
        """SciPy's sparse matrices by name, such as `operators["S_gamma"]`. One that is not stored is assembled."""
        return Operators(self._record)

    @property
    def certified(self) -> Optional[bool]:
        """Whether all of its certificate holds. A mesh or a field has none."""
        return self._record.certified()

    @property
    def notes(self) -> list[str]:
        """What was chosen or changed on the way. The logger "subfield" gets these too, at the level INFO."""
        return self._record.text("notes").splitlines()

    @property
    def warnings(self) -> list[str]:
        """What is wrong with it. Each was issued as a `ResultWarning`."""
        return self._record.text("warnings").splitlines()

    def write(self, path: FilePath, **options: Union[bool, float, str]) -> list[Path]:
        """Writes it in the format of the extension, and returns that file and those that go with it.

        The formats are .obj, .off, .ply, .stl, .gltf, .glb, .h5, .vtu, .xdmf, .msh, .inp, .bdf, .png, .html, and those
        of fields. The options are the parameters of the `export` stage, such as `show="distortion"` and `width=3000`.
        """
        files, notes, losses = _subfield.write_result(self._record, path_of("path", path), settings(**options))
        for note in notes:
            _log.info("%s", note)
        for loss in losses:
            warn(loss)
        return [Path(os.fsdecode(file)) for file in files]

    def html(self, title: Optional[str] = None, **view: Union[float, str]) -> str:
        """The page in which it can be turned. `show`, `azimuth` and `elevation` choose how that starts."""
        name = type(self).__name__ if title is None else title
        return _subfield.viewer_page(self._record, name.encode(errors="replace"), settings(**view))

    def _repr_html_(self) -> str:
        page = html.escape(self.html(), quote=False).replace('"', "&quot;")
        style = "width: 100%; height: 600px; border: 1px solid #ddd"
        return f'<iframe sandbox="allow-scripts allow-downloads" style="{style}" srcdoc="{page}"></iframe>'

    def _summary(self) -> str:
        return f"on {len(self['/mesh/faces'])} faces"

    def __repr__(self) -> str:
        return f"<subfield.{type(self).__name__} {self._summary()}>"


class Mesh(Result):
    """An oriented manifold triangle mesh, with its creases and corners.

    `vertices` is V x 3, and `faces` is F x 3 and counts from 0. Both may be lists, or arrays of any number type and
    order; they are copied. A mesh that is sound stays exactly as it is. Any other is repaired as a file's would be,
    with a warning, and `source_vertices` and `source_faces` then lead back to your numbers. Without `repair`, a defect
    is an InputError. `weld` is the widest gap that is closed: by default the rounding of the coordinates.
    """

    def __init__(
        self, vertices: ArrayLike, faces: ArrayLike, *, repair: bool = True, weld: Optional[float] = None
    ) -> None:
        points = reals("vertices", vertices, ("V", 3))
        corners = integers("faces", faces, ("F", 3))
        require_indices("faces", corners, len(points), "vertices")
        if len(corners) == 0:
            raise InputError("the mesh has no faces")
        if weld is not None and not 0 <= number("weld", weld) < np.inf:
            raise InputError(f"weld is {weld}, but must be a distance of 0 or more")
        self._record = _subfield.mesh_record(points, corners, bool(repair), weld)
        if self.notes:
            warn("; ".join(self.notes))

    @property
    def vertices(self) -> Reals:
        """V x 3."""
        return self["/mesh/vertices"]

    @property
    def faces(self) -> Integers:
        """F x 3, counter-clockwise."""
        return self["/mesh/faces"]

    @property
    def creases(self) -> Integers:
        """K x 2: the vertices of each edge that subdivision keeps sharp."""
        return self["/mesh/creases"] if "/mesh/creases" in self else _no_rows(2)

    @property
    def corners(self) -> Integers:
        """The vertices that subdivision keeps in place."""
        return self["/mesh/corners"] if "/mesh/corners" in self else _no_rows()

    @property
    def polygons(self) -> list[Integers]:
        """The vertices of each polygon: those of its file, or the quads of Catmull-Clark, or else its triangles."""
        if "/polygons" not in self:
            return list(self.faces)
        return np.split(self.faces.ravel()[self["/polygons/corners"]], self["/polygons/first"][1:-1])

    @property
    def levels(self) -> int:
        """How many levels of Loop subdivision made it. The children of face f are 4 f to 4 f + 3."""
        return int(self["/mesh/levels"]) if "/mesh/levels" in self else 0

    @property
    def source_vertices(self) -> Integers:
        """For each vertex, that of your arrays or your file. Of a subdivided mesh, it is for those of the cage."""
        return self._source("vertices", len(self.vertices))

    @property
    def source_faces(self) -> Integers:
        """The same for the faces."""
        return self._source("faces", len(self.faces) >> 2 * self.levels)

    def _source(self, elements: str, count: int) -> Integers:
        return self[f"/source/{elements}"] if "/source" in self else np.arange(count, dtype=np.int32)

    def _is_same_surface(self, other: Mesh) -> bool:
        def is_same(a: NDArray[Any], b: NDArray[Any]) -> bool:
            return a.shape == b.shape and (a.ctypes.data == b.ctypes.data or np.array_equal(a, b))

        return is_same(self.faces, other.faces) and is_same(self.vertices, other.vertices)

    def _summary(self) -> str:
        creases = f" and {len(self.creases)} creases" if len(self.creases) else ""
        return f"of {len(self.vertices)} vertices, {len(self.faces)} faces{creases}"


def record_of(name: str, result: object, kind: type[Result]) -> _subfield.Record:
    if not isinstance(result, kind):
        raise TypeError(f"{name} must be a subfield.{kind.__name__}, not {type(result).__name__}")
    return result._record


def mesh_record(mesh: Mesh) -> _subfield.Record:
    return record_of("mesh", mesh, Mesh).mesh()


class Field(Result):
    """N tangent vectors on each face of a mesh, and how they join across edges.

    `vectors` is F x N x 3, or F x 3 for N = 1. They are projected to their faces, and put in counter-clockwise order.
    `matching` is "principal" for that of least rotation, "curl" for that of least curl, or F x 3 numbers.
    """

    # The mesh that it was asked for, if some of its faces had to be split.
    _before_splits: Optional[Mesh] = None

    def __init__(self, mesh: Mesh, vectors: ArrayLike, matching: Union[str, ArrayLike] = "principal") -> None:
        on_mesh, faces = mesh_record(mesh), len(mesh.faces)
        raw = reals("vectors", vectors, (faces, "N", 3), (faces, 3))
        rule: _subfield.TextOrArray
        rule = matching if isinstance(matching, str) else integers("matching", matching, (faces, 3))
        self._record = tell(_subfield.with_field(on_mesh, raw if raw.ndim == 3 else raw.reshape(faces, 1, 3), rule))

    @property
    def n(self) -> int:
        """Vectors per face."""
        return int(self.vectors.shape[1])

    @property
    def vectors(self) -> Reals:
        """F x N x 3, counter-clockwise in each face."""
        return self["/field/vectors"]

    @property
    def matching(self) -> Integers:
        """F x 3: across the edge from corner c of a face, its vector k is the neighbour's (k + matching[f, c]) % N."""
        return self["/field/matching"]

    @property
    def singularities(self) -> Integers:
        """K x 2: a vertex, and the numerator of its index over N."""
        return self["/field/singularities"]

    def _summary(self) -> str:
        return f"with N = {self.n} and {len(self.singularities)} singularities, {super()._summary()}"


def field_record(mesh: Mesh, field: Field, may_be_split: bool = False) -> _subfield.Record:
    """Of a field that is on this mesh, with that mesh's creases."""
    given, record = mesh_record(mesh), record_of("field", field, Field)
    own = field.mesh
    if mesh._is_same_surface(own):
        has_same_features = np.array_equal(mesh.creases, own.creases) and np.array_equal(mesh.corners, own.corners)
        # The corners of an integer-grid map keep it on the grid.
        return record if has_same_features or "/grid" in field else _subfield.with_features_of(record, given)
    if may_be_split and field._before_splits is not None and mesh._is_same_surface(field._before_splits):
        return record
    raise InputError(
        f"the field is on a mesh of {len(own.faces)} faces, and this is another, of {len(mesh.faces)}; give field.mesh"
    )


class Map(Result):
    """A seamless map with its certificate. It unpacks as `mesh, field, uv`.

    To make one is to measure `uv`, which is F x 3 x 2, against the field that it was integrated from.
    """

    def __init__(self, mesh: Mesh, field: Field, uv: ArrayLike) -> None:
        record = field_record(mesh, field)
        self._record = tell(_subfield.with_map(record, reals("uv", uv, (len(mesh.faces), 3, 2))))

    @property
    def field(self) -> Field:
        """Combed: for N = 4, vectors 0 and 1 are the gradients of u and v."""
        return Field._of(_subfield.field_of(self._record))

    @property
    def uv(self) -> Reals:
        """F x 3 x 2, for each corner. It is in the mesh's units, or in cells for an integer-grid map."""
        return self["/parameterization/uv"]

    @property
    def valid(self) -> bool:
        """The certificate: the map is locally injective, and an integer-grid map lies on its grid."""
        return bool(self.certified)

    def distortions(self) -> Reals:
        """For each face, the ratio of its Jacobian's singular values: 1 is conformal. It is negative if flipped."""
        return _subfield.distortions_of(self._record)

    def __iter__(self) -> Iterator[Any]:
        return iter((self.mesh, self.field, self.uv))

    def _summary(self) -> str:
        return f"{super()._summary()}, {'valid' if self.valid else 'not valid'}"


class Atlas(Result):
    """Packed UVs on a mesh, with their certificate. Writing it keeps all else of the mesh's file."""

    @property
    def uv(self) -> Reals:
        """F x 3 x 2, for each corner, in the unit square."""
        return self["/atlas/uv"]

    @property
    def chart(self) -> Integers:
        """F: each face's chart, from 0."""
        return self["/atlas/chart"]

    @property
    def valid(self) -> bool:
        """The certificate: no face is flipped or overlaps another, and the charts keep their padding."""
        return bool(self.certified)

    def _summary(self) -> str:
        return f"of {self.metrics['charts']:.0f} charts {super()._summary()}, {'valid' if self.valid else 'not valid'}"


class Quads(Result):
    """A quad mesh with its certificate. It unpacks as `points, quads`.

    To make one is to measure any quad mesh, V x 3 and Q x 4, against the triangle mesh that it stands for.
    """

    def __init__(self, mesh: Mesh, points: ArrayLike, quads: ArrayLike) -> None:
        positions = reals("points", points, ("V", 3))
        corners = integers("quads", quads, ("Q", 4))
        require_indices("quads", corners, len(positions), "points")
        self._record = tell(_subfield.with_quads(mesh_record(mesh), positions, corners))

    @property
    def points(self) -> Reals:
        """V x 3."""
        return self["/quads/vertices"]

    @property
    def quads(self) -> Integers:
        """Q x 4, counter-clockwise."""
        return self["/quads/faces"]

    @property
    def uv(self) -> Optional[Reals]:
        """Q x 4 x 2, for each corner, in the unit square; None if they have no atlas."""
        return self["/quads/uv"] if "/quads/uv" in self else None

    @property
    def patch(self) -> Integers:
        """Q: each quad's patch of the layout, from 0."""
        return _subfield.patches_in(self._record)

    @property
    def sound(self) -> bool:
        """The certificate: the quads have the input's topology, none is inverted or crossed, and their map holds."""
        return bool(self.certified)

    def scaled_jacobians(self) -> Reals:
        """For each quad, the least sine of a corner: 1 for a rectangle, and 0 or less if it is inverted."""
        return _subfield.jacobians_of(self._record)

    def __iter__(self) -> Iterator[NDArray[Any]]:
        yield self.points
        yield self.quads

    def _summary(self) -> str:
        return f"of {len(self.points)} points and {len(self.quads)} quads, {'sound' if self.sound else 'not sound'}"
