"""The time and the memory of pictures, and the size of the viewer's pages."""

import statistics
from pathlib import Path

import shapes
from fit import noisy_scan
from harness import SUBFIELD, cost, metrics, row, run, table, write_config


def time_pictures(work: Path, data: Path, baseline: Path | None) -> None:
    """`baseline` is another build of the command, to time in the same run."""
    cage = data / "bunny1k.obj" if (data / "bunny1k.obj").exists() else shapes.blob(3).save(work / "cage.obj")
    result, picture, page = work / "map.h5", work / "out.png", work / "out.html"
    run(baseline or SUBFIELD, "param", cage, "-o", result)

    columns = ["seconds", "MB", "baseline, s", "its MB", "its time over ours"]
    table(f"Pictures of {cage.stem}'s map", "show", "width", *columns)
    for show, width in ("checker", 1200), ("distortion", 1200), ("field", 1200), ("surface", 6000):
        # Release 1.0.0 takes a width from a config alone, and imports only the mesh there.
        arguments: list[object] = ["convert", result, picture, "--show", show]
        if width != 1200:
            stages = {"out": {"type": "export", "input": "mesh", "path": str(picture), "width": width}}
            arguments = ["run", write_config(work / "wide", [result], stages), "--force", "out"]
        # The two take turns, so that a slow spell of the machine falls on both.
        turns = [
            [cost(command, *arguments, output=picture, repeats=1) for command in (SUBFIELD, baseline or SUBFIELD)]
            for _ in range(9 if width < 2000 else 1)
        ]
        costs = [
            text
            for spent in zip(*turns)
            for text in (f"{statistics.median(one.seconds for one in spent):.3f}", f"{spent[0].megabytes:.0f}")
        ]
        row(show, width, *costs, f"{statistics.median(theirs.seconds / ours.seconds for ours, theirs in turns):.1f}")

    table("Pages", "result", "faces", "seconds", "MB of memory", "MB of the page")
    run(SUBFIELD, "unwrap", noisy_scan(work, data), "-o", work / "scan.h5")
    for name, stored in (f"{cage.stem}'s map", result), ("the scan, unwrapped", work / "scan.h5"):
        spent = cost(SUBFIELD, "convert", stored, page, output=page, repeats=3)
        size = f"{page.stat().st_size / 1e6:.1f}"
        row(name, f"{metrics(stored)['faces']:,.0f}", f"{spent.seconds:.2f}", f"{spent.megabytes:.0f}", size)
