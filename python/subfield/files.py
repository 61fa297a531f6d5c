"""Reading and writing. Every result also has a `write` of its own."""

from pathlib import Path
from typing import Optional, Union

from numpy.typing import ArrayLike

from . import _subfield
from ._arguments import FilePath, path_of, reals, settings
from ._time_limit import limited
from .calculus import Advection, HodgeParts, Spectrum, Transport
from .lines import Streamlines
from .results import Atlas, Field, Map, Mesh, Quads, Result, mesh_record, record_of, tell

# The first of these parts that a file has says what it is.
_KINDS: dict[str, type[Result]] = {
    "/quads": Quads,
    "/atlas": Atlas,
    "/streamlines": Streamlines,
    "/hodge": HodgeParts,
    "/spectrum": Spectrum,
    "/emd": Transport,
    "/advection": Advection,
    "/convergence": Result,
    "/parameterization": Map,
    "/field": Field,
}


@limited
def read_mesh(
    path: FilePath,
    *,
    repair: bool = True,
    weld: Optional[float] = None,
    assets: Optional[FilePath] = None,
    time_limit: Optional[float] = None,
) -> Mesh:
    """Reads OBJ, OFF, PLY, STL, glTF, STEP, 3MF or .h5, also with .gz, and repairs what it needs; its `notes` say what.

    The file's attributes are among its arrays, under "/attributes". `repair` and `weld` are those of `Mesh`.
    `assets` is a further folder in which its materials and textures may lie.
    """
    given = settings(repair=repair, weld=weld, assets=None if assets is None else path_of("assets", assets))
    return Mesh._of(tell(_subfield.import_file(path_of("path", path), given)))


@limited
def read(path: FilePath, *, time_limit: Optional[float] = None) -> Result:
    """A stage's .h5 file, as what it holds: a `Mesh`, a `Field`, a `Map`, `Quads`, and so on."""
    record = _subfield.read_result(path_of("path", path))
    return next((kind for part, kind in _KINDS.items() if record.has(part)), Mesh)._of(record)


@limited
def write_mesh(
    path: FilePath,
    mesh: Mesh,
    uv: Optional[ArrayLike] = None,
    *,
    time_limit: Optional[float] = None,
    **options: Union[bool, float, str],
) -> list[Path]:
    """Writes a mesh, with any texture coordinates of F x 3 x 2. It is `Result.write`, and measures nothing."""
    record = record_of("mesh", mesh, Mesh)
    if uv is not None:
        record = _subfield.with_map(mesh_record(mesh), reals("uv", uv, (len(mesh.faces), 3, 2)))
    return Result._of(record).write(path, **options)
