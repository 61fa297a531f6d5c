"""The quality and the time of `quads`."""

from pathlib import Path

import parts
import shapes
from harness import SUBFIELD, cost, metrics, row, table

# Those on which the peers were measured.
COMPARED = ["bunny", "armadillo", "fertility", "rocker-arm1250", "cow", "vase", "fandisk", "modular_universal_joint"]
COLUMNS = ["quads", "irregular", "deviation", "least Jacobian", "spread", "distance, %", "seconds", "MB"]


def remesh(mesh: Path, count: int, work: Path, repeats: int, unit: float | None = None) -> None:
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
        *([f"{spent.seconds / unit:.1f}"] if unit else []),
    )


def quad_meshes(work: Path, data: Path, baseline: Path | None) -> None:
    """Times are also given over that of `param` on bunny1k, by the `baseline` build or else by this one."""
    compared = [path for name in COMPARED for path in data.glob(f"{name}.o*")]
    stand_in = shapes.blob(5).save(work / "blob.obj")
    yardstick = data / "bunny1k.obj" if (data / "bunny1k.obj").exists() else shapes.blob(3).save(work / "cage.obj")
    table("10,000 quads", "mesh", *COLUMNS, f"time over that of `param {yardstick.name}`")
    for mesh in compared or [stand_in]:
        unit = cost(baseline or SUBFIELD, "param", yardstick, "-o", work / "unit.h5").seconds
        remesh(mesh, 10_000, work, repeats=7, unit=unit)

    table("Other counts", "mesh", *COLUMNS)
    for count in (200, 1000, 100_000, 1_000_000):
        remesh((compared or [stand_in])[0], count, work, repeats=1)

    table("Generated parts", "mesh", *COLUMNS)
    for name, part in parts.cad_set().items():
        remesh(part.save(work / f"{name}.obj"), 10_000, work, repeats=1)
