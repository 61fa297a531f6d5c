"""The time, the memory and the distortion of `unwrap`."""

import math
import statistics
from pathlib import Path

import parts
import shapes
from fit import noisy_scan
from harness import SUBFIELD, Cost, cost, metrics, row, run, table


def scans_by_size(work: Path, data: Path, baseline: Path | None) -> None:
    yardstick = data / "bunny1k.obj" if (data / "bunny1k.obj").exists() else shapes.blob(3).save(work / "cage.obj")
    out = work / "out.h5"
    columns = ["seconds", "MB", f"time over that of `param {yardstick.name}`", "exponent of time", "exponent of memory"]
    table("A noisy scan", "faces", *columns, "mean distortion", "worst")
    before: tuple[float, Cost] | None = None
    for splits in range(4):
        scan = noisy_scan(work, data, splits)
        # The two take turns, so that a slow spell of the machine falls on both.
        turns = [
            (
                cost(SUBFIELD, "unwrap", scan, "-o", out, output=out, repeats=1),
                cost(baseline or SUBFIELD, "param", yardstick, "-o", work / "unit.h5", output=work / "unit.h5"),
            )
            for _ in range(5 if splits < 3 else 2)
        ]
        spent = Cost(statistics.median(ours.seconds for ours, _ in turns), turns[0][0].megabytes)
        ratio = statistics.median(ours.seconds / unit.seconds for ours, unit in turns)
        figures = metrics(out)
        exponents = ["", ""]
        if before:
            growth = figures["faces"] / before[0]
            exponents = [f"{math.log(now / then, growth):.2f}" for then, now in zip(before[1], spent)]
        distortions = [f"{figures['distortion_mean']:.3f}", f"{figures['distortion_max']:.1f}"]
        costs = [f"{spent.seconds:.2f}", f"{spent.megabytes:.0f}", f"{ratio:.1f}"]
        row(f"{figures['faces']:,.0f}", *costs, *exponents, *distortions)
        before = figures["faces"], spent


def unwrap_meshes(work: Path, data: Path, baseline: Path | None) -> None:
    """Times are also given over that of `param` on bunny1k, by the `baseline` build or else by this one."""
    scans_by_size(work, data, baseline)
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
