"""A modeller's cage gives the surface that was modelled."""

from pathlib import Path

import meshio
import numpy as np
import pytest

from conftest import assert_valid_map, read, subfield, write_config
import cages
from reference_jobs import stage
import shapes


def quads_of(file):
    (cells,) = meshio.read(file).cells
    assert cells.type == "quad"
    return cells.data


@pytest.mark.parametrize("cage, sides", [(cages.cube, 24), (cages.vase, 119)])
@pytest.mark.parametrize("levels", [1, 2, 4])
def test_a_cage_of_quads_gets_it_by_default_with_no_fit(cage, sides, levels):
    done = subfield("param", cage(), "--levels", levels, "-o", "out.h5")
    assert "chose --scheme catmull-clark" in done.stderr and "warning" not in done.stderr
    assert_valid_map("out.h5")
    subfield("check", "out.h5")
    subfield("convert", "out.h5", "out.ply")
    assert len(quads_of("out.ply")) == sides * 4 ** (levels - 1)

    stages = {"fine": stage("subdivision", "mesh", scheme="catmull-clark", levels=levels)}
    subfield("run", write_config(stages, [cage()]))
    assert np.array_equal(read(f"out/{cage().stem}/fine.h5", "mesh/vertices"), read("out.h5", "mesh/vertices"))


def test_an_obj_has_quads_that_are_convex_in_the_plane():
    subfield("param", cages.vase(), "-o", "out.obj")
    rows = [line.split() for line in Path("out.obj").read_text().splitlines() if line]
    uv = np.array([row[1:] for row in rows if row[0] == "vt"], dtype=float) @ [1, 1j]
    corners = uv[np.array([[int(word.split("/")[1]) - 1 for word in row[1:]] for row in rows if row[0] == "f"])]
    sides = np.roll(corners, -1, axis=1) - corners
    assert corners.shape == (119 * 16, 4) and ((sides.conj() * np.roll(sides, -1, axis=1)).imag > 0).all()


def test_a_cage_that_it_would_fold_is_fitted_unless_the_scheme_is_named():
    done = subfield("param", cages.horseshoe(), "-o", "out.h5")
    assert "chose --scheme loop" in done.stderr
    assert read("out.h5", "metrics/folded_faces") == 0 and read("out.h5", "metrics/distance_to_input") < 1e-9
    assert_valid_map("out.h5")
    named = subfield("param", cages.horseshoe(), "--scheme", "catmull-clark", "-o", "named.h5")
    assert "folded" in named.stderr and read("named.h5", "mesh/catmull_clark_levels") == 3


def test_creases_stay_sharp():
    subfield("param", cages.cube(), "--creases", 60, "--align", "features", "-o", "out.h5")
    assert np.allclose(abs(read("out.h5", "mesh/vertices") / [1, 1.3, 1.7]).max(axis=1), 1, atol=1e-12)
    assert_valid_map("out.h5")


def test_a_grid_map_stays_on_its_grid():
    subfield("param", cages.vase(), "--cells", 200, "--align", "boundary", "-o", "out.h5")
    assert read("out.h5", "mesh/catmull_clark_levels") == 3 and read("out.h5", "metrics/integer_error") < 1e-9


def test_either_scheme_can_be_asked_for():
    subfield("param", cages.cube(), "--scheme", "loop", "--no-fit", "--levels", 2, "-o", "loop.h5")
    assert len(read("loop.h5", "mesh/faces")) == 12 * 16
    blob = shapes.blob(1).save(Path("blob.obj"))
    subfield("param", blob, "--scheme", "catmull-clark", "--levels", 2, "-o", "out.ply")
    assert len(quads_of("out.ply")) == 80 * 3 * 4
    both = subfield("param", "cube.obj", "--scheme", "catmull-clark", "--fit", "-o", "out.h5", status=2)
    assert "cannot go with" in both.stderr


def test_a_field_with_curl_is_refused_with_the_way_out():
    stages = {"rosy": stage("nrosy", "mesh"), "fine": stage("subdivision", "rosy", scheme="catmull-clark")}
    message = subfield("run", write_config(stages, [cages.vase()]), status=1).stderr
    assert "only a curl-free field" in message and "curl_reduction" in message
