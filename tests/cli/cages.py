"""Cages of polygons, as a modeller saves them."""

from pathlib import Path

import numpy as np

CUBE = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
CUBE_CORNERS = np.array([[x, y, z] for x in (-1, 1) for y in (-1, 1) for z in (-1, 1)], dtype=float)


def save(name, vertices, polygons):
    lines = [f"v {x:.5f} {y:.5f} {z:.5f}" for x, y, z in np.round(vertices, 5) + 0.0]
    lines += ["f " + " ".join(str(v + 1) for v in polygon) for polygon in polygons]
    Path(name).write_text("\n".join(lines) + "\n")
    return Path(name)


def cube(name="cube.obj"):
    return save(name, CUBE_CORNERS * [1, 1.3, 1.7], CUBE)


def horseshoe(name="horseshoe.obj"):
    """A prism whose two ends are far from convex."""
    outline = [(0, 0), (5, 0), (5, 5), (4, 5), (4, 1), (1, 1), (1, 5), (0, 5)]
    walls = [[i, (i + 1) % 8, 8 + (i + 1) % 8, 8 + i] for i in range(8)]
    vertices = np.array([[x, y, z] for z in (0, 1) for x, y in outline], dtype=float)
    return save(name, vertices, [range(7, -1, -1), range(8, 16), *walls])


def vase(name="vase.obj", sides=7):
    """Rings of quads, with one polygon as the bottom and an open top."""
    rings = [(0.6, 0), (1, 0.5), (1.1, 1.2), (0.6, 1.9), (0.7, 2.4)]
    angles = 2 * np.pi * (np.arange(sides) + 0.1 * np.sin(np.arange(sides))) / sides
    vertices = [[radius * np.cos(a), 1.2 * radius * np.sin(a), z] for radius, z in rings for a in angles]
    quads = [
        [sides * ring + i, sides * ring + (i + 1) % sides, sides * (ring + 1) + (i + 1) % sides, sides * (ring + 1) + i]
        for ring in range(len(rings) - 1)
        for i in range(sides)
    ]
    return save(name, np.array(vertices), [list(range(sides))[::-1], *quads])
