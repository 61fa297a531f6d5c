"""Our .msh, .inp and .bdf, as Gmsh, meshio and CalculiX read them."""

import re
import shutil
import subprocess
from pathlib import Path

import meshio
import numpy as np
import pytest
from cad_files import Result, gmsh, modelled, rectangle
from conftest import ROOT, some, subfield

import parts
import shapes
from step_files import ribbed_panel, save_faces

DECKS = [".msh", ".inp", ".bdf"]


def opened(file):
    return meshio.read(file, "gmsh" if file.endswith(".msh") else None)


def through_gmsh(file):
    gmsh(file, "-0", "-save_all", "-format", "msh2", "-o", "again.msh")
    return opened("again.msh")


def corners_of(mesh, kind):
    """Of all its faces, in an order that is the same for any numbering."""
    corners = mesh.points[mesh.cells_dict[kind]]
    return corners[np.lexsort(corners.mean(axis=1).round(6).T)]


def nastran_sets(file):
    found = re.findall(r"^\$ (\w+)\nSET3 {4}.{8} {4}(ELEM|GRID)(.*(?:\n\+.*)*)", Path(file).read_text(), re.MULTILINE)
    return {name: (kind, [int(word) - 1 for word in rest.replace("+", "").split()]) for name, kind, rest in found}


def displacements(model):
    """By node, of the set that this analysis for CalculiX prints."""
    if model:
        Path("cantilever.inp").write_text(model)
    done = subprocess.run(["ccx", "cantilever"], capture_output=True, text=True)
    assert "*ERROR" not in done.stdout and "*WARNING" not in done.stdout, done.stdout
    rows = np.loadtxt("cantilever.dat", skiprows=2)
    return dict(zip(rows[:, 0].astype(int) - 1, rows[:, 1:]))


def analysis(modulus, ratio, thickness, supports, load):
    return f"""*INCLUDE, INPUT=mesh.inp\n*MATERIAL, NAME=own\n*ELASTIC\n{modulus}, {ratio}\n*DENSITY\n1.
*SHELL SECTION, ELSET=Eall, MATERIAL=own\n{thickness}\n*BOUNDARY\n{supports}
*STEP\n*STATIC\n*DLOAD\nEall, {load}\n*NODE PRINT, NSET=Nall\nU\n*END STEP\n"""


@pytest.mark.parametrize("extension", DECKS)
@pytest.mark.parametrize("kind", ["quad", "triangle"])
def test_readers_get_the_same_elements(extension, kind):
    part = parts.flange().save(Path("flange.obj"))
    subfield(*(["quads", part, "--quads", 600, "-o"] if kind == "quad" else ["convert", part]), "out.h5")
    subfield("convert", "out.h5", "out" + extension)
    result = Result("out.h5")
    expected = corners_of(meshio.Mesh(result.points, [(kind, result.faces)]), kind)
    for mesh in [opened("out" + extension)] + ([] if extension == ".inp" else [through_gmsh("out" + extension)]):
        assert corners_of(mesh, kind) == pytest.approx(expected, abs=1e-10) and len(mesh.points) == len(result.points)


@pytest.mark.parametrize("extension, digits", [(".msh", 17), (".inp", 14), (".bdf", 10)])
@pytest.mark.parametrize("scale", [1e-13, 1e-4, 1, 1e7, 1e21])
def test_numbers_keep_their_digits_within_their_fields(extension, digits, scale):
    ball = shapes.blob(1)
    points = scale * (ball.vertices - 2 / 3)
    subfield("convert", shapes.Mesh(points, ball.faces).save(Path("ball.obj"), digits=17), "out" + extension)
    assert opened("out" + extension).points == pytest.approx(points, rel=5 * 10.0**-digits, abs=0)
    if extension != ".msh":
        fields = Path("out" + extension).read_text().replace(", ", "\n").splitlines()
        assert max(len(field) for field in fields if field[0] not in "*$") <= (72 if extension == ".bdf" else 20)


def test_groups_are_element_sets_and_boundaries_are_node_sets():
    subfield("quads", save_faces(Path("panel.step"), ribbed_panel()), "--edge-length", 20, "-o", "out.h5")
    result = Result("out.h5")
    for extension in DECKS:
        subfield("convert", "out.h5", "out" + extension)
    msh, inp, bdf = opened("out.msh"), opened("out.inp"), nastran_sets("out.bdf")
    assert set(through_gmsh("out.msh").field_data) == set(msh.field_data) == set(bdf)
    for name in ["skin", "rib", "wall"]:
        members = np.flatnonzero(result.labels["group"] == name).tolist()
        assert inp.cell_sets_dict[name]["quad"].tolist() == members and bdf[name] == ("ELEM", members)
        assert msh.cells_dict["quad"][msh.cell_sets_dict[name]["quad"]].tolist() == result.faces[members].tolist()
        assert inp.point_sets[name].tolist() == np.unique(result.faces[members]).tolist()
    edges, counts = result.edges()
    on_wall = (result.points[edges][..., 0] == 0).all(axis=1)
    for name, is_own in [("boundary_1", ~on_wall), ("boundary_2", on_wall)]:
        nodes = np.unique(edges[(counts == 1) & is_own]).tolist()
        assert inp.point_sets[name].tolist() == nodes and bdf[name] == ("GRID", nodes)
        assert np.unique(msh.cells_dict["line"][msh.cell_sets_dict[name]["line"]]).tolist() == nodes


def test_names_are_legal_and_distinct_and_none_becomes_a_command():
    names = ["top face", "top_face", "Top_Face", "9", 'say "x", y\\z', "*STEP", "$EndNodes", "Eall", "boundary_1"]
    names += ["荷重" * 40, "荷重" * 41, "x" * 200]
    corners = "".join(f"v {i} 0 0\nv {i} 1 0\n" for i in range(len(names) + 1))
    faces = "".join(f"g {name}\nf {2 * i + 1} {2 * i + 3} {2 * i + 4} {2 * i + 2}\n" for i, name in enumerate(names))
    Path("strip.obj").write_text(corners + faces)
    for extension in DECKS:
        assert "names were made legal" in subfield("convert", "strip.obj", "mesh" + extension).stderr
    sets = opened("mesh.inp").cell_sets_dict
    assert sets["top_face"]["quad"].tolist() == [1] and sets["boundary_1"]["quad"].tolist() == [8]
    in_bdf = [name for name, (kind, _) in nastran_sets("mesh.bdf").items() if kind == "ELEM"]
    for found in [set(sets) - {"Eall"}, in_bdf]:
        assert len({name.lower() for name in found}) == len(names)
        assert all(re.fullmatch(r"[A-Za-z]\w{,79}", name, re.ASCII) for name in found)
    assert sum(dimension == 2 for _, dimension in through_gmsh("mesh.msh").field_data.values()) == len(names)
    assert displacements(analysis(1000, 0.3, 0.1, "top_face, 1, 6", "P, 0.001"))


def test_the_triangles_of_a_deck_are_joined_and_both_halves_of_a_skin_face_one_way():
    faces = [
        ("left", rectangle((0, 0, 0), (4, 0, 0), (0, 2, 0))),
        ("right", rectangle((0, 0, 0), (4, 0, 0), (0, -2, 0))),
        ("up", rectangle((0, 0, 0), (4, 0, 0), (0, 0, 1))),
        ("down", rectangle((0, 0, 0), (4, 0, 0), (0, 0, -1))),
    ]
    for count in [3, 4]:
        subfield("convert", save_faces(Path("cross.step"), faces[:count]), "out.inp")
        mesh = opened("out.inp")
        a, b, c = np.moveaxis(mesh.points[mesh.cells_dict["triangle"]], 1, 0)
        heights = np.cross(b - a, c - a)[:, 2]
        assert len(mesh.points) == 2 + 2 * count and len(set(np.sign(some(heights[heights != 0])))) == 1


def test_polygons_of_over_four_corners_become_triangles():
    Path("house.obj").write_text("v 0 0 0\nv 2 0 0\nv 2 1 0\nv 1 2 0\nv 0 1 0\nf 1 2 3 4 5\n")
    assert "cannot hold the polygons" in subfield("convert", "house.obj", "out.bdf").stderr
    assert len(opened("out.bdf").cells_dict["triangle"]) == 3


def test_a_clamped_plate_deflects_as_timoshenko_has_it():
    subfield("quads", modelled("Rectangle(1) = {0, 0, 0, 1000, 1000};"), "--edge-length", 20, "-o", "mesh.inp")
    moves = displacements(analysis(210000, 0.3, 10, "boundary_1, 1, 6", "P, 0.001"))
    stiffness = 210000 * 10**3 / (12 * (1 - 0.3**2))
    assert max(abs(move[2]) for move in moves.values()) == pytest.approx(0.00126532 * 1e9 / stiffness, rel=0.02)


def test_the_ribbed_panel_deflects_as_a_beam():
    shutil.copy(ROOT / "configs/parts/cantilever.inp", ".")
    subfield("quads", ROOT / "configs/parts/panel.step", "--edge-length", 10, "-o", "panel.inp")
    inertia = 100 * 2**3 / 12 + 2 * 40**3 / 3 - (80 * 20) ** 2 / 280
    tip = max(abs(move[2]) for move in displacements(None).values())
    assert tip == pytest.approx(0.1 * 1000**4 / (8 * 210000 * inertia), rel=0.02)


def test_the_roof_of_scordelis_and_lo_sags_by_its_reference_value():
    """It is 50 long, on a radius of 25. Its curved ends, which are its shorter sides, rest on diaphragms."""
    roof = modelled("Circle(1) = {0, 0, 0, 25, 50 * Pi / 180, 130 * Pi / 180}; Extrude{0, 0, 50}{Curve{1};}")
    subfield("quads", roof, "--edge-length", 0.5, "-o", "mesh.inp")
    supports = "boundary_1_side_3, 1, 2\nboundary_1_side_4, 1, 2\n1, 3, 3"
    moves = displacements(analysis(4.32e8, 0, 0.25, supports, "GRAV, 360., 0., -1., 0."))
    assert max(-move[1] for move in moves.values()) == pytest.approx(0.3024, rel=0.02)
