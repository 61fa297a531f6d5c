"""`param --fit` and `--creases`, on parts as CAD programs export them."""

from pathlib import Path

import meshio
import numpy as np
import pytest

from conftest import ROOT, assert_usable, datasets, isoline_share, read, some, subfield
import parts
import shapes

PARTS = parts.cad_set()
WITHOUT_CREASES = {"fillets", "open_sheet_with_holes"}


def save(mesh):
    return mesh.save(Path("part.obj"))


@pytest.mark.parametrize("name", PARTS)
def test_a_part_is_usable_and_its_creases_are_isolines(name):
    done = subfield("param", save(PARTS[name]), "--fit", "-o", "out.h5")
    assert "warning" not in done.stderr and "chose a cage" in done.stderr
    assert_usable("out.h5")
    if name not in WITHOUT_CREASES:
        assert isoline_share("out.h5") == 1


@pytest.mark.parametrize("name", ["star", "flange", "thin_washer"])
@pytest.mark.parametrize("levels", [0, 1, 4])
def test_a_part_is_usable_at_every_level(name, levels):
    subfield("param", save(PARTS[name]), "--fit", "--levels", levels, "-o", "out.h5")
    assert_usable("out.h5")
    assert isoline_share("out.h5") == 1


@pytest.mark.parametrize("levels", [0, 2, 4])
def test_a_box_comes_back_as_that_box(levels):
    subfield("param", save(parts.box(100, 20, 5)), "--fit", "--levels", levels, "-o", "out.h5")
    vertices, faces = read("out.h5", "mesh/vertices"), read("out.h5", "mesh/faces")
    outside = abs(vertices - [50, 10, -2.5]) - [50, 10, 2.5]
    assert abs(outside.max(axis=1)).max() < 1e-12
    assert np.linalg.det(vertices[faces]).sum() / 6 == pytest.approx(100 * 20 * 5, rel=1e-12)
    assert read("out.h5", "metrics/distortion_max") < 1 + 1e-6


def test_a_noisy_scan_with_ragged_holes_is_usable_and_has_no_creases():
    whole = shapes.noisy(shapes.blob(5), 0.15, 1)
    scan = whole.keeping((whole.barycentres()[:, 2] < 0.8) & (np.arange(len(whole.faces)) % 4001 != 7))
    done = subfield("param", save(scan), "--fit", "-o", "out.h5")
    assert "follows no edge" in done.stderr and "mesh/creases" not in datasets("out.h5")
    assert_usable("out.h5")


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_the_scale_does_not_matter(scale):
    subfield("param", save(parts.flange().moved(scale)), "--fit", "--levels", 1, "-o", "out.h5")
    assert_usable("out.h5")


def test_the_config_does_what_the_option_does_on_any_number_of_threads():
    subfield("param", ROOT / "configs/parts/flange.obj", "--fit", "--threads", 1, "-o", "out.h5")
    config = (ROOT / "configs/fit.toml").read_text().replace('"parts/', f'"{ROOT}/configs/parts/')
    Path("fit.toml").write_text(config)
    subfield("run", "fit.toml")
    assert np.array_equal(read("out.h5", "parameterization/uv"), read("out/fit/flange/uv.h5", "parameterization/uv"))
    assert "That is a usable map" in Path("out/fit/flange/report.html").read_text()
    assert "distance_to_input is as stored" in subfield("check", "out/fit/flange/uv.h5").stdout


@pytest.mark.parametrize(
    "name, flaw", [("rod", "badly stretched"), ("bracket", "far from the input"), ("open_sheet_with_holes", "folded")]
)
def test_plain_param_fits_where_the_mesh_as_the_cage_is_of_no_use(name, flaw):
    mesh = save(PARTS[name])
    (warning,) = subfield("param", mesh, "--no-fit", "-q", "-o", "out.h5").stderr.splitlines()
    assert flaw in warning and "--fit" in warning
    told = subfield("param", mesh, "-o", "out.h5").stderr
    assert "chose --fit" in told and "warning" not in told
    assert_usable("out.h5")


def test_plain_param_keeps_the_edges_of_a_part_with_round_triangles_unless_it_is_told_to_smooth_them():
    block = save(shapes.quadrisect(shapes.quadrisect(shapes.quadrisect(parts.box(1, 1, 1)))))
    assert "subdivision rounds its sharp edges" in subfield("param", block, "-o", "out.h5").stderr
    assert_usable("out.h5")
    assert "--fit" not in subfield("param", block, "--creases", "off", "-o", "out.h5").stderr
    assert read("out.h5", "metrics/distance_to_input") > 0.02


def test_plain_param_is_quiet_on_a_good_cage():
    for mesh in ["amphora", "blob", "sphere", "torus"]:
        told = subfield("param", ROOT / f"configs/meshes/{mesh}.obj", "-o", "out.h5").stderr
        assert "warning" not in told and "--fit" not in told


def test_creases_are_exported_where_a_format_holds_them_and_as_lines_on_request():
    subfield("param", save(parts.box(1, 2, 3)), "--creases", 30, "--levels", 1, "-o", "out.h5")
    creases, corners = read("out.h5", "mesh/creases"), read("out.h5", "mesh/corners")
    assert creases.shape == (24, 2) and len(corners) == 8
    for extension in ["obj", "ply", "vtu"]:
        assert "creases" not in subfield("convert", "out.h5", f"out.{extension}", "--crease-lines").stderr
    rows = some(line.split() for line in Path("out.obj").read_text().splitlines())
    assert [[int(v) - 1 for v in row[1:]] for row in rows if row[0] == "l"] == creases.tolist()
    assert [int(row[1]) - 1 for row in rows if row[0] == "p"] == corners.tolist()
    assert Path("out.ply").read_bytes().endswith(creases.astype("<i4").tobytes())
    assert sum(bin(sides).count("1") for sides in meshio.read("out.vtu").cell_data["creases"][0].ravel()) == 48
    assert "cannot hold the creases, the corners" in subfield("convert", "out.h5", "out.stl").stderr
    for extension in ["obj", "ply"]:
        subfield("convert", f"out.{extension}", "back.h5")
        assert np.array_equal(read("back.h5", "mesh/faces"), read("out.h5", "mesh/faces"))


def test_a_stored_mesh_keeps_its_creases_unless_they_are_turned_off():
    subfield("param", save(parts.box(1, 2, 3)), "--creases", 30, "--levels", 0, "-o", "box.h5")
    subfield("param", "box.h5", "--levels", 1, "-o", "kept.h5")
    assert len(read("kept.h5", "mesh/creases")) == 24
    subfield("param", "box.h5", "--creases", "off", "--levels", 1, "-o", "off.h5")
    assert "mesh/creases" not in datasets("off.h5")


@pytest.mark.parametrize("value, cause", [("sharp", 'or "off"'), ("nan", "a number"), (200, "180")])
def test_a_bad_crease_angle_is_refused(value, cause):
    assert cause in subfield("param", save(parts.box(1, 1, 1)), "--creases", value, "-o", "out.h5", status=2).stderr


def test_constraints_steer_the_field_and_are_never_overwritten():
    Path("steer.obj").write_text("0 1 1 0\n")
    subfield("param", save(shapes.plate(4, 4)), "--constraints", "steer.obj", "--levels", 0, "-o", "out.h5")
    assert abs(read("out.h5", "field/vectors")[0, :, :2]) == pytest.approx(np.sqrt(0.5))
    subfield("param", "part.obj", "--constraints", "steer.obj", "-o", "steer.obj", status=2)
    assert Path("steer.obj").read_text() == "0 1 1 0\n"
