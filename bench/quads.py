"""The quality and the time of `quads`."""

from pathlib import Path

import parts
import shapes
from harness import SUBFIELD, cost, metrics, row, table

# Those on which the peers were measured.
COMPARED = ["bunny", "armadillo", "fertility", "rocker-arm1250", "cow", "vase", "fandisk", "modular_universal_joint"]
COLUMNS = ["quads", "irregular", "deviation", "least Jacobian", "spread", "distance, %", "seconds", "MB"]


def remesh(mesh: Path, count: int, work: Path, repeats: int) -> None:
    out = work / "out.h5"
    spent = cost(SUBFIELD, "quads", mesh, "--quads", count, "-o", out, output=out, repeats=repeats)
    figures = metrics(out)
    row(
        mesh.stem,
        f"{figures['quads']:,.0f}",
        f"{figures['irregular_vertices']:.0f}",
        f"{figures['angle_deviation']:.1f}",
        f"{figures['scaled_jacobian_min']:.2f}",
        f"{figures['edge_length_spread']:.3f}",
        f"{100 * figures['distance_to_input']:.2f}",
        f"{spent.seconds:.2f}",
        f"{spent.megabytes:.0f}",
    )


def quad_meshes(work: Path, data: Path) -> None:
    compared = [path for name in COMPARED for path in data.glob(f"{name}.o*")]
    stand_in = shapes.blob(5).save(work / "blob.obj")
    table("10,000 quads", "mesh", *COLUMNS)
    for mesh in compared or [stand_in]:
        remesh(mesh, 10_000, work, repeats=7)

    table("Other counts", "mesh", *COLUMNS)
    for count in (200, 1000, 100_000, 1_000_000):
        remesh((compared or [stand_in])[0], count, work, repeats=1)

    table("Generated parts", "mesh", *COLUMNS)
    for name, part in parts.cad_set().items():
        remesh(part.save(work / f"{name}.obj"), 10_000, work, repeats=1)
