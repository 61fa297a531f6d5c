"""Reading STEP and 3MF."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from cad_files import Result, modelled, object_of_3mf, rectangle, save_3mf
from conftest import ROOT, SUBFIELD, read, some, subfield

import shapes
from step_files import ribbed_panel, save_faces

PLATE = rectangle((0, 0, 0), (4, 0, 0), (0, 2, 0))


def imported(file):
    subfield("convert", file, "in.h5")
    return Result("in.h5")


def test_a_solid_is_watertight_and_faces_outward_and_its_seam_is_no_crease():
    part = imported(modelled("Cylinder(1) = {0, 0, 0, 0, 0, 30, 10};"))
    assert part.length_with(1) == 0
    assert part.volume() == pytest.approx(np.pi * 100 * 30, rel=0.005)
    assert sorted(part.areas().values()) == pytest.approx([np.pi * 100, np.pi * 100, np.pi * 600], rel=0.005)
    assert part.lengths(part.creases).sum() == pytest.approx(2 * np.pi * 20, rel=0.002)


def test_a_shallow_kink_is_a_crease_and_a_tangent_fillet_is_none():
    bent = rectangle((4, 0, 0), (4, 0, 4 * np.tan(np.radians(5))), (0, 2, 0))
    level = rectangle((-3, 0, 0), (3, 0, 0), (0, 2, 0))
    sheet = imported(save_faces(Path("sheet.step"), [("a", PLATE), ("b", bent), ("c", level)]))
    assert (sheet.points[sheet.creases][..., 0] == 4).all() and sheet.lengths(sheet.creases).sum() == 2
    block = imported(modelled("Box(1) = {0, 0, 0, 30, 20, 10}; Fillet{1}{1:12}{2}"))
    assert len(block.areas()) == 26 and len(block.creases) == 0


def test_a_whole_cone_gets_its_triangles():
    cone = imported(modelled("Cone(1) = {0, 0, 0, 0, 0, 1, 3, 2}; Cone(2) = {9, 0, 0, 0, 0, 4, 3, 0};"))
    assert cone.length_with(1) == 0
    assert cone.volume() == pytest.approx(np.pi * (19 / 3 + 12), rel=0.006)


def test_an_assembly_has_its_parts_in_their_places_and_solids_that_touch_stay_apart():
    parts = imported(modelled("Box(1) = {0, 0, 0, 1, 2, 3}; Box(2) = {1, 0, 0, 4, 2, 3};"))
    assert sorted(parts.areas("object").values()) == pytest.approx([22, 52])
    assert len(parts.points) == 16 and parts.points[:, 0].max() == 5


@pytest.mark.parametrize("unit, millimetres", [("millimetre", 1), ("inch", 25.4), ("metre", 1000)])
def test_lengths_are_millimetres_and_in_gltf_metres(unit, millimetres):
    file = save_faces(Path("plate.step"), [("", PLATE)], unit)
    assert imported(file).points.max(axis=0) == pytest.approx([4 * millimetres, 2 * millimetres, 0])
    subfield("convert", file, "plate.gltf")
    assert json.loads(Path("plate.gltf").read_text())["nodes"][0]["scale"] == [0.001] * 3


def test_faces_keep_their_names_and_colours_and_a_part_is_one_node_of_gltf():
    given = ["load", "", "NONE", "load"]
    faces = [(name, rectangle((4 * i, 0, 0), (4, 0, 0), (0, 2, 0))) for i, name in enumerate(given)]
    faces.append((r"Fl\X2\00E4\X0\che ''A''", rectangle((0, 2, 0), (4, 0, 0), (0, 1, 0))))
    file = save_faces(Path("strip.step"), faces, colours={"load": (1, 0.2, 0)})
    strip = imported(file)
    assert strip.areas() == {"load": 16, "face_2": 8, "face_3": 8, "Fläche 'A'": 4}
    assert strip.areas("material") == {"color_ff3300": 16, "": 20} and set(strip.labels["object"]) == {"strip"}
    subfield("convert", file, "strip.gltf")
    assert [node["name"] for node in json.loads(Path("strip.gltf").read_text())["nodes"]] == ["strip"]


@pytest.mark.parametrize("job", ["param", "unwrap", "atlas", "quads"])
def test_every_job_takes_step(job):
    part = modelled("Box(1) = {0, 0, 0, 30, 20, 10}; Cylinder(2) = {15, 10, 0, 0, 0, 10, 4};"
                    "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}", "part.stp")
    subfield(job, part, "--store-operators", "-o", "out.h5")
    subfield("check", "out.h5")


def test_an_imported_h5_keeps_the_exact_surfaces():
    subfield("convert", modelled("Sphere(1) = {0, 0, 0, 7};"), "ball.h5")
    subfield("quads", "ball.h5", "--quads", 300, "-o", "out.h5")
    assert np.linalg.norm(Result("out.h5").points, axis=1) == pytest.approx(7, abs=1e-9)


def test_the_exact_surfaces_of_a_stored_file_can_still_be_read():
    subfield("quads", ROOT / "tests/stored/v1_cad/import.h5", "--quads", 300, "-o", "out.h5")
    radii = np.linalg.norm(Result("out.h5").points[:, :2], axis=1)
    assert np.array(some(radii[radii > 6.99])) == pytest.approx(7, abs=1e-9)


@pytest.mark.parametrize(
    "damage, cause",
    [
        (lambda text: text[: len(text) // 2], "truncated"),
        (lambda text: "", "no STEP file"),
        (lambda text: "solid cube\n", "no STEP file"),
        (lambda text: text.replace("#9=", "#9=)(", 1), "damaged"),
        (lambda text: text.replace("#9=", "#90000=", 1), "damaged"),
        (lambda text: text.replace("=PLANE(", "=PLAIN(", 1), "#"),
        (
            lambda text: text.split("DATA;")[0] + "DATA;\n#1=DIRECTION('',(1.,0.,0.));\nENDSEC;\nEND-ISO-10303-21;\n",
            "no surface",
        ),
    ],
)
def test_a_damaged_step_file_is_refused_with_its_cause(damage, cause):
    file = save_faces(Path("panel.step"), ribbed_panel())
    file.write_text(damage(file.read_text()))
    said = subfield("quads", file, "-o", "out.inp", status=1).stderr
    assert "error: panel.step: " in said and cause in said and not Path("out.inp").exists()


def test_curves_alone_are_no_surface():
    said = subfield("convert", modelled("Circle(1) = {0, 0, 0, 5};"), "out.obj", status=1).stderr
    assert "it has no surface" in said


def test_no_edit_of_a_step_file_crashes_it():
    lines = Path(modelled("Cylinder(1) = {0, 0, 0, 0, 0, 3, 1};")).read_text().splitlines()
    random = np.random.default_rng(1)
    for _ in range(25):
        edited = list(lines)
        at = random.integers(len(lines))
        edited[at] = edited[at].replace("#", f"#{random.integers(1, 4)}").replace("0.", "1.E9", 1)
        Path("edited.step").write_text("\n".join(edited))
        done = subfield("convert", "edited.step", "out.obj", status=(0, 1))
        assert done.returncode == 0 or done.stderr.startswith("error: edited.step: ")


def test_without_its_reader_a_format_says_what_is_missing_and_no_run_loads_a_readers_library():
    shutil.copy(SUBFIELD, "alone")
    Path("part.3mf").write_bytes(b"")
    for file, package in [(save_faces(Path("part.step"), [("", PLATE)]), "OpenCASCADE"), ("part.3mf", "lib3mf")]:
        done = subprocess.run(
            ["./alone", "convert", file, "out.obj"], capture_output=True, text=True, env={**os.environ, "PATH": ""}
        )
        assert done.returncode == 1 and f"needs {package}" in done.stderr
    libraries = some(subprocess.check_output(["ldd", SUBFIELD], text=True).splitlines())
    assert not [line for line in libraries if "libTK" in line or "3MF" in line]


def test_3mf_has_its_units_placements_components_and_materials():
    ball = shapes.sphere(2)
    resources = (
        '<basematerials id="1"><base name="steel" displaycolor="#808080"/></basematerials>'
        + object_of_3mf(ball, 'id="2" name="ball" pid="1" pindex="0"')
        + '<object id="3"><components><component objectid="2" transform="1 0 0 0 1 0 0 0 1 5 0 0"/>'
        '<component objectid="2" transform="-2 0 0 0 2 0 0 0 2 0 0 0"/></components></object>'
    )
    both = imported(save_3mf(resources, '<item objectid="3" transform="1 0 0 0 1 0 0 0 1 0 0 1"/>', "centimeter"))
    single = imported(ball.save(Path("ball.obj")))
    assert both.volume() == pytest.approx(9 * 1000 * single.volume(), rel=1e-5)
    assert both.points.max(axis=0) == pytest.approx(10 * np.array([5, 0, 1] + single.points.max(axis=0) * [1, 2, 2]))
    assert set(both.labels["object"]) == {"ball", "ball_2"} and set(both.labels["material"]) == {"steel"}


def test_3mf_has_its_colours():
    colours = '<m:colorgroup id="1"><m:color color="#C83C1E"/></m:colorgroup>'
    file = save_3mf(colours + object_of_3mf(shapes.sphere(1), 'id="2"', 'pid="1" p1="0"'), '<item objectid="2"/>')
    subfield("convert", file, "out.h5")
    assert (read("out.h5", "attributes/corner/color") == [200, 60, 30, 255]).all()


def test_3mf_is_read_without_the_thumbnail_that_it_names():
    kind = "http://schemas.openxmlformats.org/package/2006/relationships/metadata/thumbnail"
    thumbnail = f'<Relationship Target="/Metadata/thumbnail.png" Id="picture" Type="{kind}"/>'
    ball = shapes.sphere(1)
    file = save_3mf(object_of_3mf(ball, 'id="1"'), '<item objectid="1"/>', more_relationships=thumbnail)
    assert len(imported(file).faces) == len(ball.faces)


def test_a_damaged_or_empty_3mf_is_refused():
    whole = Path(save_3mf(object_of_3mf(shapes.sphere(1), 'id="1"'), '<item objectid="1"/>')).read_bytes()
    for content in [b"", whole[: len(whole) // 2], whole[:-30], whole[:600] + bytes(50) + whole[650:]]:
        Path("bad.3mf").write_bytes(content)
        assert "error: bad.3mf: " in subfield("convert", "bad.3mf", "out.obj", status=1).stderr
    empty = save_3mf(object_of_3mf(shapes.sphere(1), 'id="1"'), "")
    assert "it has no surface" in subfield("convert", empty, "out.obj", status=1).stderr
