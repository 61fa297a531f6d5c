"""The time of an import: of a clean mesh, and of each kind of fault at two sizes."""

import math
import statistics
from collections.abc import Callable
from pathlib import Path

import numpy as np

import shapes
from harness import SUBFIELD, cost, row, table

STL_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])


def save_stl(corners: shapes.Reals, path: Path) -> Path:
    facets = np.zeros(len(corners), STL_FACET)
    facets["corners"] = corners
    path.write_bytes(bytes(80) + len(facets).to_bytes(4, "little") + facets.tobytes())
    return path


def clean(faces: int) -> shapes.Reals:
    """The corners of each face of a torus."""
    across = round(math.sqrt(faces / 4))
    mesh = shapes.torus(2 * across, across)
    return np.array(mesh.vertices[mesh.faces])


def cracked(faces: int) -> shapes.Reals:
    corners = clean(faces)
    return corners * np.random.default_rng(1).uniform(1 - 2e-7, 1 + 2e-7, corners.shape)


def with_t_junctions(faces: int) -> shapes.Reals:
    """Every fourth face is cut in two, and its neighbour is not."""
    corners = clean(faces * 4 // 5)
    first, second = corners[::4], corners[::4].copy()
    first[:, 1] = second[:, 0] = first[:, :2].mean(axis=1)
    return np.concatenate([corners, second])


def double_sided(faces: int) -> shapes.Reals:
    corners = clean(faces // 2)
    return np.concatenate([corners, corners[:, ::-1]])


def touching_cubes(faces: int) -> shapes.Reals:
    side = round((faces / 12) ** (1 / 3))
    square = np.array([[[0, 0, 0], [0, 1, 0], [1, 1, 0]], [[0, 0, 0], [1, 1, 0], [1, 0, 0]]], dtype=float)
    ends = np.concatenate([square, square[:, ::-1] + [0, 0, 1]])
    cube = np.concatenate([np.roll(ends, axis, axis=2) for axis in range(3)])
    return np.array(np.indices([side] * 3).reshape(3, -1).T[:, None, None] + cube).reshape(-1, 3, 3)


FAULTS: dict[str, Callable[[int], shapes.Reals]] = {
    "none": clean,
    "every face loose, with gaps of rounding": cracked,
    "T-junctions": with_t_junctions,
    "double-sided": double_sided,
    "cubes that touch": touching_cubes,
}


def time_imports(work: Path, data: Path, baseline: Path | None) -> None:
    out = work / "out.h5"
    table("Binary STL to .h5", "fault", "faces", "seconds", "MB", "exponent of time", "exponent of memory")
    for name, make in FAULTS.items():
        small, large = make(100_000), make(1_000_000)
        costs = [
            cost(SUBFIELD, "convert", save_stl(corners, work / "in.stl"), out, output=out, repeats=3)
            for corners in (small, large)
        ]
        exponents = [f"{math.log(now / then, len(large) / len(small)):.2f}" for then, now in zip(*costs)]
        row(name, f"{len(large):,}", f"{costs[1].seconds:.2f}", f"{costs[1].megabytes:.0f}", *exponents)
    if baseline is None:
        return

    table("Clean meshes, beside the baseline", "work", "seconds", "MB", "the baseline's", "MB", "ours over its time")
    cage = data / "bunny1k.obj" if (data / "bunny1k.obj").exists() else shapes.blob(3).save(work / "cage.obj")
    million = shapes.torus(1000, 500).save(work / "million.obj")
    cases: list[tuple[list[object], int]] = [(["param", cage, "-o", out], 60), (["convert", million, out], 9)]
    for extension in ["ply", "glb"]:
        cases += [(["convert", million, million.with_suffix(f".{extension}")], 9)]
        cases += [(["convert", million.with_suffix(f".{extension}"), out], 9)]
    for words, rounds in cases:
        output = Path(str(words[-1]))
        # The two builds take turns, so that a slow spell of the machine falls on both.
        turns = [[cost(b, *words, output=output, repeats=1) for b in (SUBFIELD, baseline)] for _ in range(rounds)]
        figures = [statistics.median(turn[build][figure] for turn in turns) for build in (0, 1) for figure in (0, 1)]
        ratio = statistics.median(ours.seconds / theirs.seconds for ours, theirs in turns)
        work_done = f"{words[0]} {Path(str(words[1])).name} to {output.suffix}"
        row(work_done, *(f"{figure:.3g}" for figure in figures), f"{ratio:.3f}")
