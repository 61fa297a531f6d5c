"""The quality and the time of atlases, and of baking."""

import statistics
from pathlib import Path

import shapes
from fit import noisy_scan
from harness import SUBFIELD, cost, metrics, row, run, table
from jobs import Command, seconds_in_turns
from quads import COMPARED


def qualities(meshes: list[Path], work: Path) -> None:
    columns = ["efficiency", "charts", "seam length", "lined up"]
    table("Atlases", "mesh", *(f"{job}: {column}" for job in ("atlas", "quads") for column in columns))
    for mesh in meshes:
        cells = []
        for job in "atlas", "quads":
            run(SUBFIELD, job, mesh, "--bake", "off", "-o", work / "out.h5")
            found = metrics(work / "out.h5")
            cells += [f"{found['texture_efficiency']:.2f}", f"{found['charts']:.0f}"]
            cells += [f"{found['atlas_seam_length']:.1f}", f"{found['seams_lined_up']:.2f}"]
        row(mesh.stem, *cells)


def side_by_side(title: str, ours: Command, other: Command, out: Path, turns: int) -> None:
    """Each command lacks the name of its output."""
    times = seconds_in_turns([([*ours, out], out), ([*other, out], out)], turns)
    first, second = (statistics.median(runs) for runs in times)
    megabytes = cost(*ours, out, output=out, repeats=0).megabytes
    row(title, f"{first:.2f}", f"{megabytes:.0f}", f"{second:.2f}", f"{first / second:.3f}")


def atlases(work: Path, data: Path, xatlas: Path | None) -> None:
    meshes = [path for name in COMPARED for path in data.glob(f"{name}.o*")] or [shapes.blob(6).save(work / "blob.obj")]
    qualities(meshes, work)

    figure, scan = max(meshes, key=lambda path: path.stat().st_size), noisy_scan(work, data)
    table("Times", "work, and what is beside it", "seconds", "MB", "that, s", "time over that")
    if xatlas:
        run(SUBFIELD, "convert", figure, work / "figure.obj")
        ours: Command = [SUBFIELD, "atlas", work / "figure.obj", "-o"]
        side_by_side(f"`atlas`, {figure.stem}; xatlas", ours, [xatlas, work / "figure.obj"], work / "out.obj", turns=3)
    mapping: list[Command] = [[SUBFIELD, job, scan, "-o"] for job in ("atlas", "unwrap")]
    side_by_side("`atlas`, the scan; `unwrap`", mapping[0], mapping[1], work / "out.h5", turns=5)
    for mesh in [*data.parent.glob("assets/banana/*.obj"), figure, scan]:
        baking: list[Command] = [[SUBFIELD, "quads", mesh, "--bake", what, "-o"] for what in ("color,normal", "off")]
        side_by_side(f"`quads --bake color,normal`, {mesh.stem}; off", baking[0], baking[1], work / "out.glb", turns=7)
