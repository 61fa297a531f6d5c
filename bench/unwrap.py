"""The time, the memory and the distortion of `unwrap`."""

import math
from pathlib import Path

import parts
from fit import noisy_scan
from harness import SUBFIELD, Cost, cost, metrics, row, run, table


def scans_by_size(work: Path, data: Path) -> None:
    out = work / "out.h5"
    exponent_columns = ["exponent of time", "exponent of memory"]
    table("A noisy scan", "faces", "seconds", "MB", *exponent_columns, "mean distortion", "worst")
    before: tuple[float, Cost] | None = None
    for splits in range(4):
        scan = noisy_scan(work, data, splits)
        spent = cost(SUBFIELD, "unwrap", scan, "-o", out, output=out, repeats=5 if splits < 3 else 2)
        figures = metrics(out)
        exponents = ["", ""]
        if before:
            growth = figures["faces"] / before[0]
            exponents = [f"{math.log(now / then, growth):.2f}" for then, now in zip(before[1], spent)]
        distortions = [f"{figures['distortion_mean']:.3f}", f"{figures['distortion_max']:.1f}"]
        costs = [f"{spent.seconds:.2f}", f"{spent.megabytes:.0f}"]
        row(f"{figures['faces']:,.0f}", *costs, *exponents, *distortions)
        before = figures["faces"], spent


def unwrap_meshes(work: Path, data: Path) -> None:
    scans_by_size(work, data)
    table("Distortion", "mesh", "faces", "seconds", "mean", "worst", "mean of `param --levels 0`", "its worst")
    generated = [part.save(work / f"{name}.obj") for name, part in parts.cad_set().items()]
    out = work / "out.h5"
    for mesh in [*sorted(data.glob("*.o*")), *generated]:
        spent = cost(SUBFIELD, "unwrap", mesh, "-o", out, output=out, repeats=1)
        run(SUBFIELD, "param", mesh, "--levels", 0, "-o", work / "direct.h5")
        ours, direct = metrics(out), metrics(work / "direct.h5")
        distortions = [
            text for one in (ours, direct) for text in (f"{one['distortion_mean']:.3f}", f"{one['distortion_max']:.1f}")
        ]
        row(mesh.stem, f"{ours['faces']:,.0f}", f"{spent.seconds:.2f}", *distortions)
