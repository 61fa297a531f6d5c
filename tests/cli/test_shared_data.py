"""Real meshes and Directional's results. They are not part of the project: these tests need ../shared/data."""

import os
import re
from pathlib import Path

import numpy as np
import pytest
import scipy.spatial

from atlas_checks import assert_atlas
from conftest import ROOT, assert_usable, assert_valid_map, isoline_share, read, some, subfield, write_config
from quad_checks import assert_integer_grid_map, assert_sound_quads, share_of_creases_kept
from readers import area_in_three, areas_in_readers, gltf_issues, three

DATA = ROOT.parent / "shared" / "data"
pytestmark = pytest.mark.skipif(
    not DATA.exists() and not os.environ.get("SUBFIELD_REQUIRE_ALL"), reason="the shared test data is absent"
)
ASSETS = ["Fox.glb", "cakeBirthday.glb", "craft_speederD.gltf", "FlightHelmet/FlightHelmet.gltf",
          "banana/textured_simple_reoriented.obj"]
# With the largest jump that Directional's PolyCurl leaves.
BENCHMARK = {"bunny1k": 3.7e-5, "rocker-arm1250": 9.3e-5, "cheburashka-subdivision": 2.2e-3, "decimated-knight": 1.9e-4}


def mesh(name):
    return next((DATA / "meshes").glob(name + ".*"))


def warnings_of(done):
    """But those of the file's materials, which are not among the data, and of the attributes that a new mesh lacks."""
    lines = done.stderr.splitlines()
    return [line for line in lines if "warning" in line and ".mtl" not in line and "does not keep" not in line]


@pytest.mark.parametrize("case", ["blob296_N1", "bunny1k_N4"])
def test_one_level_is_directionals(case):
    folder = DATA / "reference" / case
    subfield(
        "run",
        write_config(
            {
                "field": {
                    "type": "import_field",
                    "input": "mesh",
                    "path": str(folder / "coarse.rawfield"),
                    "matching": str(folder / "coarse.matching"),
                },
                "fine": {"type": "subdivision", "input": "field", "levels": 1},
            },
            [folder / "coarse.off"],
        ),
    )
    subfield("convert", folder / "fine.off", "theirs.h5")
    ours, theirs = (
        read(file, "mesh/vertices")[read(file, "mesh/faces")] for file in ("out/coarse/fine.h5", "theirs.h5")
    )
    assert abs(ours - theirs).max() < 1e-12
    assert (
        abs(
            read("out/coarse/fine.h5", "field/vectors").ravel()
            - np.loadtxt(folder / "fine.rawfield", skiprows=1).ravel()
        ).max()
        < 1e-12
    )


def test_bumpy_has_its_listed_singularities():
    subfield("convert", DATA / "fields/bumpy.rawfield", "ours.sings", "--mesh", mesh("bumpy"))
    assert np.array_equal(np.loadtxt("ours.sings"), np.loadtxt(DATA / "fields/bumpy.sings"))


@pytest.mark.parametrize("name", [*BENCHMARK, "half-torus", "vase"])
def test_the_main_job_is_exact_valid_and_little_distorted(name):
    assert warnings_of(subfield("param", mesh(name), "-o", "out.h5")) == []
    assert_valid_map("out.h5")
    for metric, limit in {
        "curl_max": 1e-10,
        "integration_error": 1e-10,
        "distortion_mean": 1.25,
        "distortion_max": 20,
    }.items():
        assert read("out.h5", f"metrics/{metric}") < limit


@pytest.mark.parametrize("n", [3, 4, 6])
def test_every_mesh_gets_a_valid_map(n):
    for path in some((DATA / "meshes").iterdir()):
        subfield("param", path, "-o", "out.h5", "--n", n, "--levels", 0 if path.stem == "armadillo" else 2)
        assert_valid_map("out.h5")


def test_every_mesh_is_usable_with_fit():
    for path in some((DATA / "meshes").iterdir()):
        assert warnings_of(subfield("param", path, "--fit", "-o", "out.h5")) == []
        assert_usable("out.h5")


@pytest.mark.parametrize("name", ["fandisk", "modular_universal_joint"])
def test_a_cad_part_keeps_its_creases_as_isolines(name):
    subfield("param", mesh(name), "--creases", 40, "--levels", 0, "-o", "input.h5")
    subfield("param", mesh(name), "--fit", "-o", "out.h5")
    assert_usable("out.h5", distance=0.001)
    assert isoline_share("out.h5") == 1
    theirs, ours = (read(file, "mesh/vertices")[read(file, "mesh/creases")] for file in ("input.h5", "out.h5"))
    along_ours = np.vstack([ours[:, 0] + share * (ours[:, 1] - ours[:, 0]) for share in np.linspace(0, 1, 5)])
    gaps, _ = scipy.spatial.KDTree(along_ours).query(theirs.mean(axis=1))
    lengths = np.linalg.norm(theirs[:, 0] - theirs[:, 1], axis=1)
    diagonal = np.linalg.norm(np.ptp(read("input.h5", "mesh/vertices"), axis=0))
    assert lengths[gaps < 0.002 * diagonal].sum() > 0.99 * lengths.sum()


# The best peer's angle deviation and Hausdorff distance, and QuadriFlow's irregular vertices: see docs/peers.md.
@pytest.mark.parametrize(
    "name, deviation, distance, irregular",
    [
        ("bunny", 4.3, 0.59, 66),
        ("armadillo", 5.6, 1.25, 174),
        ("fertility", 4.0, 0.36, 80),
        ("rocker-arm1250", 3.9, 0.66, 78),
        ("cow", 4.5, 2.23, 158),
        ("vase", 1.5, 0.12, 2),
        ("fandisk", 3.1, 0.26, 70),
        ("modular_universal_joint", 4.8, 0.15, 44),
    ],
)
def test_quads_are_ahead_of_the_peers(name, deviation, distance, irregular):
    assert "warning" not in subfield("quads", mesh(name), "-o", "out.h5").stderr
    assert_integer_grid_map("out.h5")
    assert_sound_quads("out.h5", least_jacobian=0.2)
    assert len(read("out.h5", "quads/faces")) == pytest.approx(10000, rel=0.05)
    assert read("out.h5", "metrics/angle_deviation") < min(deviation, 3.5)
    assert 100 * read("out.h5", "metrics/distance_to_input") < distance
    assert read("out.h5", "metrics/irregular_vertices") <= max(8, 1.25 * irregular)
    assert read("out.h5", "metrics/patches") <= max(60, 10 * read("out.h5", "metrics/irregular_vertices"))
    assert read("out.h5", "metrics/longest_strip_share") <= 0.2
    if name in ("vase", "fandisk", "modular_universal_joint"):
        assert share_of_creases_kept("out.h5") > 0.99
    for layout, spread in [("on", 0.25), ("off", 0.2)]:
        subfield("quads", mesh(name), "--adapt", 0, "--layout", layout, "-o", "even.h5")
        assert read("even.h5", "metrics/edge_length_spread") < spread


def test_every_mesh_gets_sound_quads_even_if_they_are_few():
    for path in some((DATA / "meshes").iterdir()):
        subfield("quads", path, "--quads", 300, "-o", "out.h5")
        assert_sound_quads("out.h5")


def test_every_input_has_its_expected_outcome():
    for line in some((DATA / "inputs/expected.tsv").read_text().splitlines()[1:]):
        name, outcome = line.split("\t")
        done = subfield("convert", DATA / "inputs" / name, "out.off", "--triangles", status=int(outcome == "error"))
        if outcome == "error":
            assert name in done.stderr and not Path("out.off").exists()
        else:
            assert Path("out.off").read_text().splitlines()[1] == outcome + " 0", name
            os.remove("out.off")


@pytest.mark.parametrize(
    "field, name",
    [
        ("vase-2", "vase"),
        ("vase-4", "vase"),
        ("vase-7", "vase"),
        ("horsers", "horsers"),
        ("train-station-5", "train-station"),
        ("cheburashka-subdivision", "cheburashka-subdivision"),
    ],
)
def test_an_imported_field_becomes_curl_free(field, name):
    subfield(
        "run",
        write_config(
            {
                "field": {"type": "import_field", "input": "mesh", "path": str(DATA / f"fields/{field}.rawfield")},
                "closed": {"type": "curl_reduction", "input": "field"},
                "fine": {"type": "subdivision", "input": "closed", "levels": 2},
                "uv": {"type": "parameterization", "input": "fine"},
            },
            [mesh(name)],
        ),
    )
    assert read(f"out/{name}/uv.h5", "metrics/curl_max") < 1e-10
    assert_valid_map(f"out/{name}/uv.h5")


def test_polycurl_leaves_less_curl_than_directionals():
    subfield(
        "run",
        write_config(
            {
                "rosy": {"type": "nrosy", "input": "mesh"},
                "low": {"type": "curl_reduction", "input": "rosy", "method": "polycurl"},
            },
            map(mesh, BENCHMARK),
        ),
    )
    for name, jump in BENCHMARK.items():
        assert read(f"out/{name}/low.h5", "metrics/curl_jump") < jump


def test_the_armadillos_cage_fits_and_is_little_distorted():
    subfield(
        "run",
        write_config(
            {
                "cage": {"type": "cage", "input": "mesh", "faces": 4000},
                "rosy": {"type": "nrosy", "input": "cage"},
                "closed": {"type": "curl_reduction", "input": "rosy"},
                "fine": {"type": "subdivision", "input": "closed"},
                "uv": {"type": "parameterization", "input": "fine"},
            },
            [mesh("armadillo")],
        ),
    )
    assert read("out/armadillo/cage.h5", "metrics/rms_relative") < 1e-3
    assert read("out/armadillo/uv.h5", "metrics/distortion_mean") < 1.3


@pytest.mark.parametrize("name, dimension", [("rocker-arm1250", 2), ("fertility", 8)])
def test_the_harmonic_dimension_is_twice_the_genus(name, dimension):
    subfield(
        "run",
        write_config(
            {
                "field": {"type": "formula", "input": "mesh", "vector": ["y", "z", "x"]},
                "ops": {"type": "operators", "input": "mesh", "levels": 1},
                "hodge": {"type": "hodge", "input": ["field", "ops"]},
            },
            [mesh(name)],
        ),
    )
    assert read(f"out/{name}/hodge.h5", "metrics/harmonic_dimension") == dimension
    assert read(f"out/{name}/hodge.h5", "metrics/orthogonality_error") < 1e-9


@pytest.mark.parametrize(
    "name, faces, components, loops",
    [
        ("double_sided_quads.obj", 72, 1, 1),
        ("double_sided_own_vertices.obj", 72, 1, 1),
        ("touching_solids.stl", 24, 2, 0),
        ("float_cracks.stl", 1280, 1, 0),
        ("t_junction.stl", 16, 1, 0),
        ("moebius_cut.obj", 320, 1, 1),
        ("stl_spaced_keyword.stl", 80, 1, 0),
        ("trailing_bytes.stl", 80, 1, 0),
        ("ply_strips.ply", 32, 1, 1),
        ("ply_unused_nan.ply", 80, 1, 0),
    ],
)
def test_a_reported_file_becomes_the_surface_that_was_meant(name, faces, components, loops):
    subfield("convert", DATA / "reports" / name, "out.h5")
    found = [read("out.h5", f"metrics/{metric}") for metric in ("faces", "components", "boundary_loops")]
    assert found == [faces, components, loops]
    assert read("out.h5", "metrics/split_vertices") <= 5


@pytest.mark.parametrize("kind", ["commas", "header", "semicolons"])
def test_a_spreadsheets_constraints_give_the_field_of_plain_ones(kind):
    Path("plain.txt").write_text((DATA / "reports/constraints_commas.csv").read_text().replace(",", " "))
    for table, out in [("plain.txt", "plain.h5"), (DATA / f"reports/constraints_{kind}.csv", "saved.h5")]:
        subfield("param", ROOT / "configs/meshes/blob.obj", "--levels", 0, "--constraints", table, "-o", out)
    assert np.array_equal(read("saved.h5", "field/vectors"), read("plain.h5", "field/vectors"))


def test_a_stroke_is_averaged_on_a_cage():
    options = ["--cage-faces", 1000, "--levels", 1, "--constraints", DATA / "reports/fertility_stroke.txt"]
    assert "averaged" in subfield("param", mesh("fertility"), *options, "-o", "out.h5").stderr
    assert_valid_map("out.h5")


@pytest.mark.parametrize("path", sorted((DATA / "meshes").glob("*")) or [None], ids=lambda path: path and path.stem)
def test_a_real_mesh_is_unwrapped_no_worse_than_at_level_0(path):
    subfield("unwrap", path, "-o", "out.h5")
    subfield("param", path, "--levels", 0, "-o", "direct.h5")
    assert_valid_map("out.h5")
    assert np.array_equal(read("out.h5", "mesh/faces"), read("direct.h5", "mesh/faces"))
    distortion = read("out.h5", "metrics/distortion_mean")
    assert distortion < 1.3 and distortion <= read("direct.h5", "metrics/distortion_mean") + 1e-6
    assert read("out.h5", "metrics/distortion_max") < 5


@pytest.mark.parametrize("name", ASSETS)
def test_a_real_asset_opens_in_other_programs(name):
    subfield("convert", DATA / "assets" / name, "out.glb")
    subfield("unwrap", DATA / "assets" / name, "-o", "unwrapped.glb")
    subfield("convert", DATA / "assets" / name, "out.ply")
    assert gltf_issues(["out.glb", "unwrapped.glb"], 0) == [set(), set()]
    areas = [area_in_three("out.glb"), area_in_three("unwrapped.glb"), *areas_in_readers("out.ply").values()]
    assert areas == pytest.approx([read_area(DATA / "assets" / name)] * 6, rel=1e-4)


@pytest.mark.parametrize("name", ["extruder-idler", "Spool-holder"])
def test_a_printed_part_with_cones_less_than_a_cell_apart_keeps_its_creases(name):
    told = subfield("quads", DATA / f"wild/printed/{name}.stl", "-o", "out.h5").stderr
    assert not re.search("warning: .*creases' length", told)
    assert read("out.h5", "metrics/quads") == pytest.approx(10_000, rel=0.1)


def read_area(path):
    subfield("convert", path, "surface.h5")
    a, b, c = read("surface.h5", "mesh/vertices")[read("surface.h5", "mesh/faces").T]
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


def test_the_unwrapped_fox_still_walks():
    subfield("unwrap", DATA / "assets/Fox.glb", "-o", "out.glb")
    before, after = three(DATA / "assets/Fox.glb", 0.3), three("out.glb", 0.3)
    assert np.array_equal(before.points, after.points) and np.array_equal(before.texture_uv, after.texture_uv)
    assert abs(after.points - three("out.glb").points).max() > 10


@pytest.mark.parametrize("name", ASSETS)
def test_a_real_asset_gets_an_atlas_and_quads_that_khronos_accepts(name):
    for job in "atlas", "quads":
        subfield(job, DATA / "assets" / name, "--texture-size", 1024, "-o", f"{job}.h5")
        subfield("convert", f"{job}.h5", f"{job}.glb")
    assert_atlas(read("atlas.h5", "atlas/uv"), 1024)
    assert gltf_issues(["atlas.glb", "quads.glb"], 1) == [set(), set()]


@pytest.mark.parametrize("name, of_xatlas", [("bunny", 0.60), ("fertility", 0.52), ("cow", 0.60), ("fandisk", 0.61)])
def test_an_atlas_wastes_less_than_that_of_xatlas(name, of_xatlas):
    subfield("atlas", mesh(name), "-o", "out.h5")
    assert read("out.h5", "metrics/texture_efficiency") > of_xatlas + 0.1
