"""Quads on STEP files, beside those of Gmsh at the same size."""

import subprocess
import time
from pathlib import Path

import meshio
import numpy as np
from harness import ROOT, SUBFIELD, metrics, row, run, seconds_of, table

# Mesh.Algorithm, Mesh.RecombinationAlgorithm, a factor on the size, and the threads. The last halves its edges at the
# end, and crashes on two threads.
ALGORITHMS = {"Blossom": (8, 1, 1, 2), "full-quad": (8, 3, 1, 2), "quasi-structured": (11, 1, 2, 1)}
MOST_SECONDS = 30


def figures(file: Path, seconds: float) -> str:
    """Mean angle deviation, least scaled Jacobian, triangles and seconds."""
    mesh = meshio.read(file, "gmsh")
    if "quad" not in mesh.cells_dict:
        return "no quads"
    corners = mesh.points[mesh.cells_dict["quad"]]
    sides = np.roll(corners, -1, axis=1) - corners
    sides /= np.linalg.norm(sides, axis=2, keepdims=True).clip(1e-300)
    before = np.roll(sides, 1, axis=1)
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-300)
    deviation = np.degrees(np.arcsin(np.abs((sides * before).sum(axis=2)).clip(0, 1))).mean()
    jacobian = (np.cross(before, sides) * normals[:, None]).sum(axis=2).min()
    return f"{deviation:.1f}, {jacobian:.2f}, {len(mesh.cells_dict.get('triangle', []))}, {seconds:.1f}"


def by_gmsh(gmsh: Path, part: Path, length: float, algorithm: str, out: Path) -> str:
    meshing, recombining, factor, threads = ALGORITHMS[algorithm]
    options = f"Mesh.Algorithm={meshing}; Mesh.RecombineAll=1; Mesh.RecombinationAlgorithm={recombining};"
    size = ["-clmin", factor * length, "-clmax", factor * length]
    command = [gmsh, "-2", part, *size, "-nt", threads, "-format", "msh2", "-o", out, "-string", options]
    out.unlink(missing_ok=True)
    start = time.perf_counter()
    try:
        done = subprocess.run([str(word) for word in command], capture_output=True, timeout=MOST_SECONDS)
    except subprocess.TimeoutExpired:
        return f"over {MOST_SECONDS} s"
    seconds = time.perf_counter() - start
    return figures(out, seconds) + " †" * (done.returncode != 0) if out.exists() else "no mesh"


def cad_parts(work: Path, folder: Path | None, gmsh: Path) -> None:
    """The size is the mean edge of the quads that we make with no option."""
    table("STEP files", "part", "size, mm", "subfield", *ALGORITHMS)
    for part in sorted((folder or ROOT / "configs/parts").glob("*.st*p"), key=lambda path: path.name.lower()):
        run(SUBFIELD, "quads", part, "-o", work / "out.h5")
        length = float(f"{metrics(work / 'out.h5')['edge_length_mean']:.2g}")
        out = work / "out.msh"
        ours = figures(out, seconds_of([SUBFIELD, "quads", part, "--edge-length", length, "-o", out], out))
        row(part.stem, f"{length:g}", f"**{ours}**", *(by_gmsh(gmsh, part, length, name, out) for name in ALGORITHMS))
