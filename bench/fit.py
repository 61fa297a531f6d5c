"""The time of a cage, and the quality of `param --fit`, on scans and CAD parts."""

import statistics
from pathlib import Path

import h5py

import parts
import shapes
from harness import SUBFIELD, cost, metrics, row, run, table, write_config


def noisy_scan(work: Path, data: Path, splits: int = 2) -> Path:
    """About 86,000 faces, times four for each of the `splits`; each vertex is off by a tenth of an edge."""
    if (data / "armadillo.obj").exists():
        run(SUBFIELD, "convert", data / "armadillo.obj", work / "coarse.h5")
        with h5py.File(work / "coarse.h5") as file:
            coarse = shapes.Mesh(file["mesh/vertices"][()], file["mesh/faces"][()].astype("int64"))
    else:
        coarse = shapes.blob(6)
    for _ in range(splits):
        coarse = shapes.quadrisect(coarse)
    scan = shapes.noisy(coarse, 0.1, 1)
    return scan.save(work / "scan.obj", digits=8)


def time_cages(work: Path, data: Path, baseline: Path | None) -> None:
    """`baseline` is another build of the command, to time in the same run."""
    table("A cage of 4,000 faces", "input", "build", "seconds", "baseline's time over it", "RMS, %", "Hausdorff, %")
    rod = parts.cylinder(1, 100, 64).save(work / "rod.obj")
    others = [data / "armadillo.obj", data.parent / "reports/cage_slow.stl"]
    for mesh in [noisy_scan(work, data), *(path for path in others if path.exists()), rod]:
        config = write_config(work / "cage", [mesh], {"cage": {"type": "cage", "input": "mesh", "faces": 4000}})
        seconds = {}
        for name, command in {"baseline": baseline, "this": SUBFIELD}.items():
            if command is None:
                continue
            times = []
            for _ in range(3):
                run(command, "run", config, "--force", "cage")
                figures = metrics(work / "cage/out" / mesh.stem / "cage.h5")
                times.append(figures["seconds"])
            seconds[name] = statistics.median(times)
            row(
                mesh.stem,
                name,
                f"{seconds[name]:.2f}",
                f"{seconds['baseline'] / seconds[name]:.1f}" if baseline else "",
                f"{100 * figures['rms_relative']:.3f}",
                f"{100 * figures['hausdorff_relative']:.2f}",
            )


def fit_meshes(work: Path, data: Path) -> None:
    table("`param --fit`", "mesh", "cage faces", "seconds", "MB", "folded faces", "distance, %", "mean distortion")
    generated = [part.save(work / f"{name}.obj") for name, part in parts.cad_set().items()]
    out = work / "out.h5"
    for mesh in [*sorted(data.glob("*.o*")), noisy_scan(work, data), *generated]:
        spent = cost(SUBFIELD, "param", mesh, "--fit", "-o", out, output=out, repeats=1)
        figures = metrics(out)
        row(
            mesh.stem,
            f"{figures['faces'] / 4**3:,.0f}",
            f"{spent.seconds:.2f}",
            f"{spent.megabytes:.0f}",
            f"{figures['folded_faces']:.0f}",
            f"{100 * figures['distance_to_input']:.3f}",
            f"{figures['distortion_mean']:.2f}",
        )
