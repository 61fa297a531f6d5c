"""Textured inputs, and the jobs that bake them over."""

from pathlib import Path

import numpy as np
import pytest

from conftest import subfield
from gltf_files import image_bytes

JOBS = [["atlas"], ["quads", "--quads", 800]]
each_job = pytest.mark.parametrize("job", JOBS, ids=lambda job: job[0])


def projected(points):
    """UVs from above, so that a body's upper and lower sides share their texels."""
    return points[..., :2] / 3 + 0.5


def waves():
    u, v = np.meshgrid(*[np.linspace(0, 1, 256)] * 2)
    return (128 + 100 * np.stack([np.sin(9 * u), np.cos(7 * v), 2 * u * v - 1], axis=2)).astype("u1")


def save_textured(mesh, uv=None, statements="map_Kd paint.png", **images):
    lines = ["mtllib in.mtl", "usemtl paint", *(f"v {x} {y} {z}" for x, y, z in mesh.vertices)]
    lines += [f"vt {u} {v}" for u, v in (projected(mesh.vertices) if uv is None else uv)]
    Path("in.obj").write_text("\n".join(lines + [f"f {a}/{a} {b}/{b} {c}/{c}" for a, b, c in mesh.faces + 1]))
    Path("in.mtl").write_text(f"newmtl paint\nKd 1 1 1\n{statements}\n")
    for name, texels in (images or {"paint": waves()}).items():
        Path(f"{name}.png").write_bytes(image_bytes(texels))
    return "in.obj"


def bake(job, mesh, out, *options, size=512, status=0):
    return subfield(job[0], mesh, *job[1:], "-o", out, "--texture-size", size, *options, status=status).stderr
