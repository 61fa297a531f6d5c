"""The quality and the time of `quads`."""

import statistics
from pathlib import Path

import parts
import shapes
from harness import SUBFIELD, cost, metrics, row, run, seconds_of, table

# Those on which the peers were measured.
COMPARED = ["bunny", "armadillo", "fertility", "rocker-arm1250", "cow", "vase", "fandisk", "modular_universal_joint"]
COLUMNS = ["quads", "irregular", "patches", "longest strip", "deviation", "least Jacobian", "spread"]
COLUMNS += ["distance, %", "seconds", "MB"]


def remesh(mesh: Path, count: int, work: Path, repeats: int) -> None:
    out = work / "out.h5"
    spent = cost(SUBFIELD, "quads", mesh, "--quads", count, "--bake=off", "-o", out, output=out, repeats=repeats)
    figures = metrics(out)
    row(
        mesh.stem,
        f"{figures['quads']:,.0f}",
        f"{figures['irregular_vertices']:.0f}",
        f"{figures['patches']:,.0f}",
        f"{figures['longest_strip_share']:.2f}",
        f"{figures['angle_deviation']:.1f}",
        f"{figures['scaled_jacobian_min']:.2f}",
        f"{figures['edge_length_spread']:.3f}",
        f"{100 * figures['distance_to_input']:.3f}",
        f"{spent.seconds:.2f}",
        f"{spent.megabytes:.0f}",
    )


def compare_choices(mesh: Path, work: Path, baseline: Path | None) -> None:
    out = work / "out.h5"
    run(SUBFIELD, "quads", mesh, "--adapt", 0, "-o", out)
    spread = metrics(out)["edge_length_spread"]
    run(SUBFIELD, "quads", mesh, "--layout", "off", "-o", out)
    free = metrics(out)
    ours, theirs = (SUBFIELD, "quads", mesh, "--bake=off", "-o", out), (baseline, "quads", mesh, "-o", out)
    ratios = [seconds_of(ours, out) / seconds_of(theirs, out) for _ in range(9 if baseline else 0)]
    flow = f"{free['patches']:,.0f}, {free['longest_strip_share']:.2f}, {free['angle_deviation']:.1f}"
    row(mesh.stem, f"{spread:.3f}", flow, f"{statistics.median(ratios):.2f}" if ratios else "")


def quad_meshes(work: Path, data: Path, baseline: Path | None) -> None:
    compared = [path for name in COMPARED for path in data.glob(f"{name}.o*")]
    stand_in = shapes.blob(5).save(work / "blob.obj")
    table("10,000 quads", "mesh", *COLUMNS)
    for mesh in compared or [stand_in]:
        remesh(mesh, 10_000, work, repeats=7)

    free = "--layout off: patches, longest strip, deviation"
    table("Other choices", "mesh", "spread at --adapt 0", free, "time over the baseline's")
    for mesh in compared or [stand_in]:
        compare_choices(mesh, work, baseline)

    table("Other counts", "mesh", *COLUMNS)
    for count in (500, 1000, 100_000, 1_000_000):
        remesh((compared or [stand_in])[0], count, work, repeats=1)

    table("Generated parts", "mesh", *COLUMNS)
    for name, part in parts.cad_set().items():
        remesh(part.save(work / f"{name}.obj"), 10_000, work, repeats=1)
