"""Streamlines reach each format. tests/geometry has their shape."""

from pathlib import Path

import meshio
import numpy as np
import pytest
from PIL import Image

from conftest import read, subfield, write_config
from readers import read_with_vtk
from reference_jobs import stage
import shapes

LINES = "out/blob/lines.h5"


@pytest.fixture(autouse=True)
def traced(own_folder):
    stages = {"rosy": stage("nrosy", "mesh"), "lines": stage("streamlines", "rosy", spacing=0.04)}
    subfield("run", write_config(stages, [shapes.blob(3).save(Path("blob.obj"))]))


def test_paraview_gets_the_segments_of_each_line():
    points, first = read(LINES, "streamlines/points"), read(LINES, "streamlines/first")
    assert first[0] == 0 and first[-1] == len(points) and len(first) > 10
    starts = np.setdiff1d(np.arange(len(points)), first[1:] - 1)
    for name in "lines.vtu", "lines.xdmf":
        subfield("convert", LINES, name)
        mesh = meshio.read(name)
        assert np.array_equal(mesh.points, points)
        assert np.array_equal(mesh.cells_dict["line"], np.column_stack([starts, starts + 1]))
        assert np.array_equal(mesh.cell_data["line"][0].ravel(), np.searchsorted(first, starts, "right") - 1)
    assert read_with_vtk("lines.vtu").GetNumberOfCells() == len(starts)


def test_a_picture_shows_them_by_default():
    def blue_share(*options):
        subfield("convert", LINES, "out.png", *options)
        pixels = np.asarray(Image.open("out.png").convert("RGB"), dtype=int)
        return (pixels[..., 2] > pixels[..., 0] + 40).sum() / (pixels < 250).any(axis=2).sum()

    assert 0.03 < blue_share() < 0.3 and blue_share("--show", "surface") == 0


def test_a_format_that_cannot_hold_them_says_so():
    assert "the streamlines" in subfield("convert", LINES, "out.obj").stderr
