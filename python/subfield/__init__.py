"""Directional fields on subdivision surfaces: seamless maps, UVs on your own mesh, and quads, each with a certificate.

    mesh = subfield.read_mesh("scan.ply")  # or subfield.Mesh(vertices, faces)
    uv = subfield.unwrap(mesh).uv
    points, quads = subfield.quads(mesh, count=10_000)

`parameterize`, `unwrap`, `atlas` and `quads` are whole jobs. `smoothest_rosy`, `remove_curl`, `subdivide` and
`integrate` are the steps of the first. All of them run the command's own stages, release the GIL, and answer Ctrl-C.
"""

from . import _subfield
from ._arguments import whole as _whole
from .batches import Job, run_config
from .calculus import (
    Advection,
    HodgeParts,
    Spectrum,
    Transport,
    advect,
    convergence,
    design_field,
    earth_movers_distance,
    hodge,
    operators,
    spectrum,
)
from .errors import Error, InputError, OutOfMemoryError, ResultWarning, SolverError, TimeLimitError, UsageError
from .fields import (
    integrate,
    measure,
    quadrangulate,
    quantize,
    read_field,
    remove_curl,
    sample_field,
    smoothest_rosy,
    subdivide,
)
from .files import read, read_mesh, write_mesh
from .jobs import atlas, parameterize, quads, unwrap
from .lines import Streamlines, streamlines
from .matrices import Operators
from .meshes import fit_cage, tag_creases, tag_feature_lines, with_creases
from .results import Atlas, Field, Map, Mesh, Quads, Result

__version__ = _subfield.version

__all__ = [
    "Advection",
    "Atlas",
    "Error",
    "Field",
    "HodgeParts",
    "InputError",
    "Job",
    "Map",
    "Mesh",
    "Operators",
    "OutOfMemoryError",
    "Quads",
    "Result",
    "ResultWarning",
    "SolverError",
    "Spectrum",
    "Streamlines",
    "TimeLimitError",
    "Transport",
    "UsageError",
    "advect",
    "atlas",
    "convergence",
    "design_field",
    "earth_movers_distance",
    "fit_cage",
    "hodge",
    "integrate",
    "limit_threads",
    "measure",
    "operators",
    "parameterize",
    "quadrangulate",
    "quads",
    "quantize",
    "read",
    "read_field",
    "read_mesh",
    "remove_curl",
    "run_config",
    "sample_field",
    "smoothest_rosy",
    "spectrum",
    "streamlines",
    "subdivide",
    "tag_creases",
    "tag_feature_lines",
    "unwrap",
    "with_creases",
    "write_mesh",
]


def limit_threads(threads: int) -> None:
    """Caps the threads of all later calls in this process. Results do not depend on them."""
    if _whole("threads", threads) < 1:
        raise UsageError(f"threads is {threads}, but must be 1 or more")
    _subfield.limit_threads(int(threads))
