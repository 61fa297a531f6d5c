#!/usr/bin/python3
"""Rewrites the meshes of the example configs."""

import gzip
from pathlib import Path

import numpy as np
import scipy.spatial

import parts
import shapes
import step_files


def uneven_sphere(count: int, random: np.random.Generator) -> shapes.Mesh:
    """The Delaunay triangulation of a jittered Fibonacci lattice on the unit sphere."""
    height = 1 - 2 * (np.arange(count) + 0.5) / count
    turn = np.pi * (3 - np.sqrt(5)) * np.arange(count)
    points = np.stack([np.sqrt(1 - height**2) * np.cos(turn), height, np.sqrt(1 - height**2) * np.sin(turn)], axis=1)
    points += random.normal(scale=0.5 / np.sqrt(count), size=points.shape)
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    faces = scipy.spatial.ConvexHull(points).simplices.astype(np.int64)
    is_inward = np.linalg.det(points[faces]) < 0
    faces[is_inward] = faces[is_inward, ::-1]
    return shapes.Mesh(points, faces)


def scanned_pumpkin() -> shapes.Mesh:
    """It stands in for a scan: uneven triangles, noise, and a ragged hole where it stood on the table."""
    random = np.random.default_rng(1)
    sphere = uneven_sphere(16_000, random)
    x, y, z = sphere.vertices.T
    from_top = np.pi * (np.arccos(y) / np.pi) ** 1.4  # This leaves the stalk enough vertices.
    around = np.arctan2(z, x)
    ribs = np.sqrt(np.sin(4.5 * around + 0.5 * np.sin(2 * around)) ** 2 + 0.04) - 0.7
    radius = np.sin(from_top) * (1 + 0.14 * ribs * np.sin(from_top) ** 0.5 + 0.04 * np.cos(around - 1))
    stalk = 0.5 / (1 + (from_top / 0.11) ** 4)
    height = (0.8 + 0.07 * ribs * np.sin(from_top)) * np.cos(from_top) - 0.3 * np.exp(-((from_top / 0.45) ** 2)) + stalk
    points = np.stack([radius * np.cos(around) + 0.5 * stalk**2, height, radius * np.sin(around)], axis=1)
    pumpkin = shapes.noisy(shapes.Mesh(points, sphere.faces), 0.04, 1)
    return pumpkin.keeping(pumpkin.barycentres()[:, 1] > -0.72)


EXAMPLES = {
    "meshes/amphora": shapes.amphora(),
    "meshes/blob": shapes.blob(2),
    "meshes/sphere": shapes.sphere(2),
    "meshes/torus": shapes.torus(24, 10),
    "parts/flange": parts.flange(),
}

if __name__ == "__main__":
    configs = Path(__file__).resolve().parent.parent / "configs"
    for name, mesh in EXAMPLES.items():
        mesh.save(configs / f"{name}.obj", digits=7)
    step_files.save_faces(configs / "parts/panel.step", step_files.ribbed_panel())
    scan = scanned_pumpkin().save(configs / "scans/pumpkin.obj", digits=4)
    scan.with_suffix(".obj.gz").write_bytes(gzip.compress(scan.read_bytes(), mtime=0))
    scan.unlink()
