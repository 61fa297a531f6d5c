#!/usr/bin/python3
"""Rewrites the meshes of the example configs."""

from pathlib import Path

import parts
import shapes

EXAMPLES = {
    "meshes/amphora": shapes.amphora(),
    "meshes/blob": shapes.blob(2),
    "meshes/sphere": shapes.sphere(2),
    "meshes/torus": shapes.torus(24, 10),
    "parts/flange": parts.flange(),
}

if __name__ == "__main__":
    for name, mesh in EXAMPLES.items():
        mesh.save(Path(__file__).resolve().parent.parent / "configs" / f"{name}.obj", digits=7)
