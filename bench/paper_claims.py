"""The paper's claims on the spectrum and on convergence, on our meshes. Use it through scripts/validate."""

import tempfile
from pathlib import Path
from typing import Any

import h5py
import numpy as np

import shapes
from harness import SUBFIELD, metrics, row, run, table, write_config

LEVELS = 4


def read(file: Path, path: str) -> shapes.Reals:
    with h5py.File(file) as opened:
        return np.asarray(opened[path][()])


def spectra(work: Path, meshes: list[Path]) -> None:
    stages: dict[str, dict[str, Any]] = {"refined": {"type": "subdivision", "input": "mesh", "levels": 3}}
    for name, mesh, levels in [("fem", "mesh", 0), ("shm", "mesh", 3), ("fine", "refined", 0)]:
        stages[f"{name}_operators"] = {"type": "operators", "input": mesh, "levels": levels}
        stages[name] = {"type": "spectrum", "input": f"{name}_operators", "count": 480}
    run(SUBFIELD, "run", write_config(work / "spectra", meshes, stages))
    table(
        "Spectrum, against level 3",
        "mesh",
        "kind",
        "eigenvalues",
        "SHM is nearer for",
        "first where it is not",
        "median error of the lower half, SHM",
        "FEM",
    )
    for file in meshes:
        for kind in ("exact", "coexact"):
            fem, shm, fine = (
                read(work / "spectra/out" / file.stem / f"{name}.h5", f"spectrum/{kind}/values")
                for name in ("fem", "shm", "fine")
            )
            ours, theirs = (abs(values / fine[: len(values)] - 1) for values in (shm, fem))
            row(
                file.stem,
                kind,
                len(shm),
                f"{np.mean(ours < theirs):.0%}",
                np.argmax(np.append(ours >= theirs, True)),
                *(f"{np.median(errors[:len(shm) // 2]):.1%}" for errors in (ours, theirs)),
            )


def convergence(work: Path, meshes: list[Path]) -> None:
    run(
        SUBFIELD,
        "run",
        write_config(
            work / "convergence",
            meshes,
            {
                "field": {
                    "type": "formula",
                    "input": "mesh",
                    "vector": ["sin(pi*x)*y", "sin(pi*x*y)/r^2", "cos(pi*z) + x^2 + y^2"],
                },
                "study": {"type": "convergence", "input": "field", "levels": LEVELS},
            },
        ),
    )
    files = {mesh.stem: work / "convergence/out" / mesh.stem / "study.h5" for mesh in meshes}
    table(
        f"Projection error, against level {LEVELS}",
        "mesh",
        "FEM's L2 error over SHM's, by level",
        "L2 rate, SHM and FEM",
        "maximum",
        "curl",
    )
    for name, file in files.items():
        gain = read(file, "convergence/projection/fem/l2") / read(file, "convergence/projection/shm/l2")
        rates = metrics(file)
        row(
            name,
            ", ".join(f"{x:.1f}" for x in gain),
            *(f"{rates[f'shm_{norm}_rate']:.2f}, {rates[f'fem_{norm}_rate']:.2f}" for norm in ("l2", "max", "curl")),
        )
    table(
        "Operator error (relative L2), by the level that the masses are restricted from",
        "mesh",
        *map(str, range(LEVELS + 1)),
    )
    for name, file in files.items():
        row(name, *(f"{error:.3g}" for error in read(file, "convergence/operator/l2")))


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        small = {"blob": shapes.blob(2), "torus": shapes.noisy(shapes.torus(12, 6), 0.05, 1)}
        spectra(work, [mesh.save(work / f"{name}.obj") for name, mesh in small.items()])
        larger = {
            "blob": shapes.blob(2),
            "torus": shapes.noisy(shapes.torus(18, 8), 0.05, 1),
            "globe": shapes.globe(14, 9).moved((1, 1, 1.5)),
        }
        convergence(work, [mesh.save(work / f"{name}.obj") for name, mesh in larger.items()])


if __name__ == "__main__":
    main()
