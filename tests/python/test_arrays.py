"""What goes in and comes out, and what is refused."""

import gc
import inspect
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from conftest import ENVIRONMENT, some
import shapes
import subfield

VERTICES, FACES = np.array([[0, 0, 0], [3, 0, 0], [0, 3, 0], [0, 0, 3]]), [[0, 2, 1], [0, 1, 3], [1, 2, 3], [0, 3, 2]]


@pytest.mark.parametrize(
    "form",
    [
        lambda array: array.tolist(),
        lambda array: tuple(map(tuple, array)),
        np.asfortranarray,
        lambda array: np.repeat(array, 2, axis=1)[::-1, ::2][::-1],
        *[lambda array, kind=kind: array.astype(kind) for kind in ("u1", "i2", ">i8", "u8", "f2", ">f4", "g", object)],
    ],
)
def test_any_number_type_and_order_gives_the_same_mesh(form):
    mesh = subfield.Mesh(form(VERTICES), form(np.array(FACES)))
    assert mesh.vertices.tolist() == VERTICES.tolist() and mesh.faces.tolist() == FACES


def test_views_are_read_only_share_memory_and_outlive_their_owner():
    given = VERTICES.astype(float)
    mesh = subfield.Mesh(given, FACES)
    field = subfield.smoothest_rosy(mesh)
    given[:] = 7
    views = [mesh.vertices, mesh.faces, field.vectors]
    expected = [VERTICES, FACES, field.vectors.copy()]
    assert np.shares_memory(mesh.vertices, field.mesh.vertices) and np.shares_memory(field.vectors, views[2])
    del mesh, field
    gc.collect()
    for seed in range(50):
        subfield.smoothest_rosy(subfield.Mesh(VERTICES + seed, FACES), n=3)  # Would take over freed memory.
    for view, values in zip(views, expected):
        assert np.array_equal(view, values)
        with pytest.raises(ValueError, match="read-only"):
            view[0] = 0
        with pytest.raises(ValueError):
            view.setflags(write=True)


def changed(array, place, value):
    copy = np.array(array, dtype=float)
    copy[place] = value
    return copy


@pytest.mark.parametrize(
    "vertices, faces, message",
    [
        (VERTICES[:, :2], FACES, r"vertices has the shape \(4, 2\), but must be V x 3"),
        (VERTICES, [[0, 1, 2, 3]], r"faces has the shape \(1, 4\), but must be F x 3"),
        (VERTICES, [[0, 1, 2], [0, 1]], "faces must be an array of real numbers"),
        (VERTICES + 1j, FACES, "vertices must be an array of real numbers"),
        (None, FACES, "vertices must be an array of real numbers"),
        (VERTICES.astype(str), FACES, "vertices must be an array of real numbers"),
        (np.ma.masked_equal(VERTICES, 3), FACES, "vertices has masked entries"),
        (changed(VERTICES, (2, 1), np.nan), FACES, r"vertices\[2, 1\] is nan, which is not finite"),
        (VERTICES, changed(FACES, (3, 0), 4), r"faces\[3, 0\] is 4, but there are 4 vertices"),
        (VERTICES, changed(FACES, (3, 0), -1), r"faces\[3, 0\] is -1, but there are 4 vertices"),
        (VERTICES, changed(FACES, (3, 0), 2**32), r"faces\[3, 0\] is 4294967296, which is out of range"),
        (VERTICES, changed(FACES, (3, 0), 0.5), r"faces\[3, 0\] is 0.5, which is not a whole number"),
        (VERTICES, [], "the mesh has no faces"),
        (VERTICES * 1e200, FACES, "scale the mesh"),
    ],
)
def test_a_wrong_mesh_is_refused_with_the_place_and_the_cause(vertices, faces, message):
    with pytest.raises(subfield.InputError, match=message):
        subfield.Mesh(vertices, faces)


def test_a_defect_is_repaired_with_a_warning_or_refused():
    flipped = [FACES[0][::-1], *FACES[1:]]
    with pytest.warns(subfield.ResultWarning, match="faces flipped"):
        subfield.Mesh(VERTICES, flipped)
    with pytest.raises(subfield.InputError, match="flipped"):
        subfield.Mesh(VERTICES, flipped, repair=False)


@pytest.mark.parametrize(
    "call, kind, message",
    [
        (lambda m, f: subfield.smoothest_rosy(m, n=0), ValueError, "n is 0, but must be an integer from 1 to 64"),
        (lambda m, f: subfield.smoothest_rosy(m, n=10**30), ValueError, "must be an integer from 1 to 64"),
        (lambda m, f: subfield.smoothest_rosy(m, n=np.float32(2.5)), ValueError, "n is 2.5"),
        (lambda m, f: subfield.smoothest_rosy(m, smoothing=np.nan), ValueError, "smoothing is nan"),
        (lambda m, f: subfield.smoothest_rosy(m, align="curvture"), ValueError, 'did you mean "curvature"'),
        (lambda m, f: subfield.smoothest_rosy(m, constraints=[[320, 1, 0, 0]]), ValueError, "there are 320 faces"),
        (lambda m, f: subfield.smoothest_rosy(m, constraints=[[0, 1, 0, 0, -1]]), ValueError, "cannot be negative"),
        (lambda m, f: subfield.smoothest_rosy(m, constraints=[[0, 0, 0, 0]]), ValueError, "constraints: .*zero"),
        (lambda m, f: subfield.smoothest_rosy(m, singularities=[[0, 1]]), ValueError, "Poincaré-Hopf"),
        (lambda m, f: subfield.smoothest_rosy(m.vertices), TypeError, "mesh must be a subfield.Mesh"),
        (lambda m, f: subfield.quads(m, count=0), ValueError, "from 1 to"),
        (lambda m, f: subfield.quads(m, size=np.zeros(162)), ValueError, "a size must be positive"),
        (lambda m, f: subfield.subdivide(m, f, levels=-1), ValueError, "levels is -1"),
        (lambda m, f: subfield.subdivide(m, f, levels=20), MemoryError, "use fewer levels"),
        (lambda m, f: subfield.operators(m, levels=12), MemoryError, "would work on 5368709120 faces"),
        (lambda m, f: subfield.integrate(subfield.subdivide(m, levels=1), f), ValueError, "this is another, of 1280"),
        (lambda m, f: subfield.measure(m, f, np.zeros((320, 3))), ValueError, "must be 320 x 3 x 2"),
        (lambda m, f: subfield.Field(m, changed(f.vectors, (5, 1, 2), np.inf)), ValueError, r"vectors\[5, 1, 2\]"),
        (lambda m, f: subfield.Field(m, f.vectors, f.matching * 0 + 1), ValueError, "not the inverse"),
        (lambda m, f: subfield.with_creases(m, [[0, 1]]), ValueError, "edge"),
        (lambda m, f: subfield.advect(m, f, "x"), ValueError, "N"),
        (lambda m, f: subfield.earth_movers_distance(m, [1, 2], "1"), ValueError, "source: it has 2 values"),
        (lambda m, f: subfield.read_mesh("absent.obj"), ValueError, "absent.obj: .*No such file"),
        (lambda m, f: m.write("no/folder.obj"), subfield.Error, "no/folder.obj"),
        (lambda m, f: m.write("a\0.obj"), ValueError, "must be the name of a file"),
    ],
)
def test_a_wrong_argument_is_refused_with_the_usual_message(blob, call, kind, message):
    with pytest.raises(kind, match=message):
        call(blob, subfield.smoothest_rosy(blob))


@pytest.mark.filterwarnings("ignore::subfield.ResultWarning")
def test_random_arrays_give_a_result_or_an_error():
    random = np.random.default_rng(1)
    outcomes = set()
    for _ in range(150):
        try:
            count = random.integers(3, 9)
            mesh = subfield.Mesh(random.integers(0, 3, (count, 3)), random.integers(0, count, (random.integers(9), 3)))
            faces = len(mesh.faces)
            field = subfield.Field(mesh, random.integers(-1, 2, (faces, random.integers(1, 6), 3)))
            uv = random.integers(0, 3, (faces, 3, 2)) * 10.0 ** random.integers(-99, 99)
            subfield.measure(mesh, field, uv).html()
            subfield.Quads(mesh, mesh.vertices, random.integers(0, len(mesh.vertices), (3, 4))).html()
            fine, fine_field = subfield.subdivide(mesh, subfield.remove_curl(mesh, field), levels=1)
            outcomes.add(np.isfinite(subfield.integrate(fine, fine_field)).all())
        except subfield.Error:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def test_results_and_errors_survive_pickling():
    result = subfield.unwrap(subfield.tag_creases(subfield.Mesh(*shapes.blob(1)), 30))
    copy = pickle.loads(pickle.dumps(result))
    assert type(copy) is subfield.Map and copy.notes == result.notes != []
    assert all(np.array_equal(copy[path], result[path]) for path in some(result.keys()))
    assert pickle.loads(pickle.dumps(subfield.OutOfMemoryError("why"))).args == ("why",)


def test_everything_public_has_a_docstring():
    for name in subfield.__all__:
        item = getattr(subfield, name)
        members = [member for key, member in vars(item).items() if isinstance(member, property) or callable(member)]
        public = [member for member in members if not getattr(member, "__name__", "").startswith("_")]
        assert all(inspect.getdoc(part) for part in [item, *public]), name


def test_the_types_tell_a_right_program_from_a_wrong_one():
    Path("program.py").write_text(
        "import subfield\n"
        "mesh = subfield.read_mesh('a.obj')\n"
        "fine, field = subfield.subdivide(mesh, subfield.smoothest_rosy(mesh, n=4), levels=3)\n"
        "print(subfield.integrate(fine, field).shape, subfield.quads(mesh, count=100).sound)\n"
        "subfield.remove_curl(field, mesh)\n"
    )
    found = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict", "program.py"], env=ENVIRONMENT, capture_output=True, text=True
    ).stdout.splitlines()
    assert [line.split(": ")[0] for line in found[:-1]] == ["program.py:5"] * 2, found


def test_the_stub_declares_what_the_extension_defines():
    stub = Path(subfield.__file__).with_name("_subfield.pyi").read_text()
    defined = [name for name in [*vars(subfield._subfield), *vars(subfield._subfield.Record)] if name[0] != "_"]
    declared = [line.split("def ")[1].split("(")[0] for line in stub.splitlines() if "def " in line]
    assert sorted([*declared, "Memory", "Record", "version", "faithful_cage"]) == sorted(defined)


def test_every_number_type_keeps_its_values_and_its_strides():
    """NumPy 1 and 2 lay out their types differently, and one build must be right under both."""
    types = {"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4", "int64": "i8",
             "uint64": "u8", "float": "f4", "double": "f8"}
    properties = [f"double {axis}" for axis in "xyz"] + [f"{name} a_{name}" for name in types]
    rows = "".join(f"{x} {y} 0{f' {7 + x + 2 * y}' * len(types)}\n" for x, y in [(0, 0), (1, 0), (0, 1)])
    header = "ply\nformat ascii 1.0\nelement vertex 3\n" + "".join(f"property {line}\n" for line in properties)
    with open("in.ply", "w") as file:
        file.write(f"{header}element face 1\nproperty list uchar int vertex_indices\nend_header\n{rows}3 0 1 2\n")
    mesh = pickle.loads(pickle.dumps(subfield.read_mesh("in.ply")))
    assert mesh.vertices.tolist() == [[0, 0, 0], [1, 0, 0], [0, 1, 0]] and mesh.vertices.strides == (24, 8)
    for name, dtype in types.items():
        array = mesh[f"attributes/vertex/a_{name}"]
        assert array.dtype == dtype and array.tolist() == [7, 8, 9]


def test_a_loss_is_a_warning_in_reading_and_in_writing(tmp_path):
    (tmp_path / "store").mkdir()
    (tmp_path / "store/a.mtl").write_text("newmtl red\nKd 1 0 0\n")
    (tmp_path / "kit").mkdir()
    (tmp_path / "kit/a.obj").write_text("mtllib a.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    with pytest.warns(subfield.ResultWarning, match='"a.mtl" is missing'):
        subfield.read_mesh("kit/a.obj")
    mesh = subfield.read_mesh("kit/a.obj", assets=tmp_path / "store")
    assert mesh.warnings == []
    with pytest.warns(subfield.ResultWarning, match="cannot hold the materials"):
        mesh.write("a.stl")
