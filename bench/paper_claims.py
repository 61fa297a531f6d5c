"""The paper's claims on the spectrum and on convergence, also on real cages. Use it through scripts/validate."""

import sys
import tempfile
from pathlib import Path
from typing import Any

import h5py
import numpy as np

import shapes
from harness import ROOT, SUBFIELD, metrics, row, run, table, write_config

LEVELS = 4
REAL_CAGES = ["bunny1k.obj", "half-torus.obj", "chipped-torus.obj", "rocker-arm1250.off", "decimated-knight.off"]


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


def studies(work: Path, meshes: dict[str, shapes.Mesh], levels: int) -> dict[str, Path]:
    """The file of each mesh's `convergence` stage, for the paper's field."""
    work.mkdir()
    vector = ["sin(pi*x)*y", "sin(pi*x*y)/r^2", "cos(pi*z) + x^2 + y^2"]
    stages: dict[str, dict[str, Any]] = {
        "field": {"type": "formula", "input": "mesh", "vector": vector},
        "study": {"type": "convergence", "input": "field", "levels": levels},
    }
    run(SUBFIELD, "run", write_config(work, [mesh.save(work / f"{name}.obj") for name, mesh in meshes.items()], stages))
    return {name: work / "out" / name / "study.h5" for name in meshes}


def convergence(files: dict[str, Path]) -> None:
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


def real_cage(file: Path, work: Path) -> shapes.Mesh:
    """Centred, and as large as the generated ones: the field has a length of its own."""
    run(SUBFIELD, "convert", file, work / "cage.h5")
    vertices, faces = read(work / "cage.h5", "mesh/vertices"), read(work / "cage.h5", "mesh/faces").astype(np.int64)
    low, high = vertices.min(axis=0), vertices.max(axis=0)
    return shapes.Mesh((2 * vertices - low - high) / max(high - low), faces)


def with_flips(mesh: shapes.Mesh, share: float) -> shapes.Mesh:
    """A closed mesh with the same vertices, in which some edges are flipped: one at most for each vertex."""
    faces = mesh.faces.copy()
    left_of = {(face[c], face[c - 2]): (f, face[c - 1]) for f, face in enumerate(faces.tolist()) for c in range(3)}
    touched: set[int] = set()
    for a, b in np.random.default_rng(1).permutation(list(left_of)).tolist():
        (f, c), (g, d) = left_of[a, b], left_of[b, a]
        if len(touched) < share * len(mesh.vertices) and touched.isdisjoint((a, b, c, d)):
            faces[f], faces[g] = (a, d, c), (b, c, d)
            touched.update((a, b, c, d))
    return shapes.Mesh(mesh.vertices, faces)


def regular_share(file: Path) -> float:
    """Of the vertices: those with six faces, or with three on a boundary."""
    faces = read(file, "mesh/faces").astype(np.int64)
    edges = np.unique(np.sort(np.stack([faces, np.roll(faces, 1, axis=1)], axis=2).reshape(-1, 2)), axis=0)
    fans, valences = np.bincount(faces.ravel()), np.bincount(edges.ravel())
    return float(np.mean(fans == np.where(fans == valences, 6, 3)))


def cages(files: dict[str, Path]) -> None:
    columns = ["regular vertices", "FEM's L2 error at level 0", "over SHM's, by level", "SHM's over the least possible"]
    table(f"Irregular cages, against level {LEVELS - 1}", "cage", *columns)
    for name, file in files.items():
        fem, shm, best = (read(file, f"convergence/projection/{method}/l2") for method in ("fem", "shm", "best"))
        ratios = ", ".join(f"{x:.1f}" for x in fem / shm), ", ".join(f"{x:.2f}" for x in shm / best)
        row(name, f"{regular_share(file):.0%}", f"{fem[0]:.3f}", *ratios)


def main() -> None:
    data = Path(sys.argv[1]) if sys.argv[1:] else ROOT.parent / "shared/data/meshes"
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        small = {"blob": shapes.blob(2), "torus": shapes.noisy(shapes.torus(12, 6), 0.05, 1)}
        spectra(work, [mesh.save(work / f"{name}.obj") for name, mesh in small.items()])
        larger = {
            "blob": shapes.blob(2),
            "torus": shapes.noisy(shapes.torus(18, 8), 0.05, 1),
            "globe": shapes.globe(14, 9).moved((1, 1, 1.5)),
        }
        convergence(studies(work / "generated", larger, LEVELS))
        tori = {f"torus_{share:.2f}": with_flips(shapes.torus(36, 16), share) for share in (0, 0.02, 0.1, 0.5)}
        real = {Path(name).stem: real_cage(data / name, work) for name in REAL_CAGES if (data / name).exists()}
        if not real:
            print(f"{data} has none of the real cages, so they are left out", file=sys.stderr)
        cages(studies(work / "irregular", tori | real, LEVELS - 1))


if __name__ == "__main__":
    main()
