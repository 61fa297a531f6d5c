"""Layouts, symmetry, sizes that follow the shape, strokes and designed edges of `quads`; and `unwrap --up`."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from conftest import assert_valid_map, datasets, read, subfield
from quad_checks import assert_integer_grid_map, assert_sound_quads, share_of_creases_kept, sides, twins, unit
import parts
import shapes


def quads_of(mesh, *options):
    done = subfield("quads", mesh.save(Path("part.obj")), "-o", "out.h5", *options)
    assert "warning" not in done.stderr
    subfield("check", "out.h5")
    assert_sound_quads("out.h5")
    return read("out.h5", "quads/vertices"), read("out.h5", "quads/faces")


def metric(name):
    return read("out.h5", f"metrics/{name}")


def groups(count, pairs):
    return connected_components(coo_matrix((np.ones(len(pairs)), np.transpose(pairs)), (count, count)))[1]


def strip_lengths(quads):
    """Per side, the quads of the strip that crosses it."""
    own, other = np.arange(quads.size), twins(quads)
    strips = groups(quads.size, [*zip(own, own ^ 2), *zip(own[other >= 0], other[other >= 0])])
    return np.bincount(strips)[strips].reshape(-1, 4) // 2


def loops(edges):
    """The sizes of the groups that they form, which must be closed."""
    assert set(np.bincount(edges.ravel())) <= {0, 2}
    return sorted(np.unique(groups(edges.max() + 1, edges)[edges[:, 0]], return_counts=True)[1])


def is_mirrored(points, normal, offset=0):
    images = points - 2 * np.outer(points @ normal - offset, normal)
    return KDTree(points).query(images)[0].max() < 1e-9


def with_bumps(mesh, *bumps):
    """A bump is a direction, a height and a width."""
    rays = unit(mesh.vertices)
    heights = sum(height * np.exp((rays @ unit(np.array(way, float)) - 1) / width**2) for way, height, width in bumps)
    return shapes.Mesh(mesh.vertices * (1 + heights)[:, None], mesh.faces)


def creature(*more):
    """Symmetric in x = 0 alone, though its triangles are not."""
    ball = parts.tilted(shapes.sphere(5))
    ball = shapes.Mesh(unit(ball.vertices - [7, -3, 5]), ball.faces)
    limbs = [((x, y, z), 0.9, 0.25) for x in (-1, 1) for y, z in [(1, 0.2), (-1.5, 0.6)]]
    return with_bumps(ball, *limbs, ((0, 1, -1), 0.5, 0.3), *more)


def test_a_layout_has_few_patches_and_a_free_grid_has_not():
    _, quads = quads_of(shapes.blob(4), "--layout", "off")
    assert metric("layout_quads") == 0 and metric("patches") > 30 * metric("irregular_vertices")
    _, quads = quads_of(shapes.blob(4))
    assert_integer_grid_map("out.h5")
    assert metric("patches") <= 10 * metric("irregular_vertices") and metric("angle_deviation") < 3.5
    assert metric("longest_strip_share") == pytest.approx(strip_lengths(quads).max() / (2 * len(quads)))
    assert metric("longest_strip_share") < 0.2


@pytest.mark.parametrize("count", [500, 10_000, 60_000])
def test_a_sphere_gets_the_six_patches_of_a_cube(count):
    _, quads = quads_of(shapes.globe(48, 24), "--quads", count)
    assert len(quads) == pytest.approx(count, rel=0.1)
    assert np.bincount(read("out.h5", "quads/patch")) == pytest.approx([len(quads) / 6] * 6, rel=0.3)


def test_a_limb_has_closed_rings():
    x, y, z = shapes.sphere(5).vertices.T
    bent = np.stack([x + 0.03 * (8 * z) ** 2, y * (1 + 0.2 * z) + 0.4 * np.sin(3 * z), 8 * z], axis=1)
    points, quads = quads_of(shapes.Mesh(bent, shapes.sphere(5).faces), "--symmetry", "off", "--quads", 4000)
    in_shaft = abs(points[quads].mean(axis=1)[:, 2]) < 4
    assert strip_lengths(quads).min(axis=1)[in_shaft].max() < 60


def test_patches_go_into_an_obj_and_a_picture():
    _, quads = quads_of(parts.cylinder(1, 2, 48), "--quads", 1000)
    subfield("convert", "out.h5", "plain.obj")
    subfield("quads", "part.obj", "--quads", 1000, "--patch-groups", "-o", "groups.obj")
    assert "\ng " not in Path("plain.obj").read_text()
    patches, patch = [], None
    for word, *rest in map(str.split, Path("groups.obj").read_text().splitlines()):
        patch = int(rest[0].removeprefix("patch_")) if word == "g" else patch
        patches += [patch] * (word == "f")
    assert patches == read("out.h5", "quads/patch").tolist()
    for show in ("quads", "patches"):
        subfield("convert", "out.h5", f"{show}.png", "--show", show)
    plain, coloured = (np.asarray(Image.open(f"{show}.png").convert("HSV"))[..., 1] for show in ("quads", "patches"))
    assert (coloured > 50).sum() > 3 * (plain > 50).sum()


def test_a_symmetric_shape_gets_symmetric_quads_with_a_loop_on_the_plane():
    points, quads = quads_of(creature().moved(1, (3, 0, 0)))
    middle = (points[:, 0].min() + points[:, 0].max()) / 2
    assert middle == pytest.approx(3, abs=2e-3) and is_mirrored(points, np.eye(3)[0], middle)
    edges = sides(quads)
    assert len(loops(edges[(abs(points[edges, 0] - middle) < 1e-9).all(axis=1) & (edges[:, 0] < edges[:, 1])])) == 1
    assert metric("mirror_planes") == 1 and metric("distance_to_input") < 0.004
    points, _ = quads_of(creature(), "--symmetry", "off")
    assert not is_mirrored(points, np.eye(3)[0], (points[:, 0].min() + points[:, 0].max()) / 2)


@pytest.mark.parametrize(
    "mesh, planes",
    [(creature(), 1), (parts.box(1, 1, 1), 3), (parts.cylinder(1, 2, 6), 2), (parts.cylinder(1, 3, 40), 3)],
)
def test_a_mirror_is_found_in_any_position(mesh, planes):
    points, _ = quads_of(parts.tilted(mesh), "--quads", 3000)
    assert metric("mirror_planes") == planes and metric("angle_deviation") < 3.5
    distances = np.sort(np.linalg.norm(points - points.mean(axis=0), axis=1))
    assert (np.diff(distances) < 1e-9).mean() > 0.45  # Each vertex off the plane has a twin.


def test_the_parts_of_an_assembly_are_mirrored_into_each_other():
    wheel = shapes.blob(3).moved(0.3, (2, 0, 0))
    other = shapes.Mesh(wheel.vertices * [-1, 1, 1], wheel.faces[:, ::-1])
    points, _ = quads_of(shapes.union([wheel, parts.box(2, 1, 0.5).moved(1, (-1, 0, 0)), other]), "--quads", 4000)
    assert is_mirrored(points, np.eye(3)[0])


def test_both_walls_of_a_thin_shell_are_symmetric():
    outer = creature()
    inner = shapes.Mesh(0.995 * outer.vertices, outer.faces[:, ::-1])
    points, _ = quads_of(shapes.union([outer, inner]), "--quads", 3000)
    assert is_mirrored(points, np.eye(3)[0], (points[:, 0].min() + points[:, 0].max()) / 2)


def test_a_nearly_symmetric_shape_keeps_its_difference():
    way = (1, 0, -0.3)
    points, quads = quads_of(creature((way, 0.06, 0.25)))
    assert metric("mirror_planes") == 0 and metric("distance_to_input") < 0.004
    radii = np.linalg.norm(points, axis=1)
    one, other = (radii[(unit(points) @ (np.array(way) * [sign, 1, 1])).argmax()] for sign in (1, -1))
    assert one - other == pytest.approx(0.06, abs=0.015)
    valences = np.bincount(quads.ravel())
    left, right = (valences[(sign * points[:, 0] > 0) & (valences != 4)] for sign in (-1, 1))
    assert sorted(left) == sorted(right)


def test_an_axis_without_symmetry_is_an_error_that_gives_the_distance():
    creature().save(Path("part.obj"))
    message = subfield("quads", "part.obj", "--symmetry", "y", "-o", "out.h5", status=1).stderr
    assert "not symmetric in y" in message and "% of the diagonal" in message
    assert not Path("out.h5").exists()


def test_quads_shrink_on_a_finger_as_much_as_they_adapt():
    def finger_over_body(*options):
        points, quads = quads_of(with_bumps(shapes.sphere(6), ((1, 2, 3), 0.7, 0.07)), "--quads", 2000, *options)
        lengths = np.linalg.norm(np.diff(points[sides(quads)], axis=1)[:, 0], axis=1)
        radii = np.linalg.norm(points[sides(quads)[:, 0]], axis=1)
        return lengths[radii > 1.3].mean() / lengths[radii < 1.01].mean()

    even, usual, most = finger_over_body("--adapt", 0), finger_over_body(), finger_over_body("--adapt", 1)
    assert most < 0.9 * usual and usual < 0.9 * even


def test_a_small_ball_beside_a_large_box_stays_round():
    points, _ = quads_of(shapes.union([parts.box(10, 10, 10), shapes.sphere(3).moved(0.1, (12, 3, 2))]))
    assert (points[:, 0] > 11).sum() > 50


@pytest.mark.parametrize("symmetry", ["auto", "off"])
@pytest.mark.parametrize("radius, count, edges", [(0.02, 3000, 12), (0.1, 3000, 12), (0.05, 500, 8)])
def test_a_round_hole_gets_a_ring_of_quads(radius, count, edges, symmetry):
    points, quads = quads_of(parts.drilled_sheet(3, 2, radius), "--quads", count, "--symmetry", symmetry)
    rims = sides(quads)[twins(quads) < 0]
    *holes, _ = loops(rims)
    assert len(holes) == 6 and min(holes) >= edges and len(quads) == pytest.approx(count, rel=0.1)
    assert (np.bincount(quads.ravel())[rims[:, 0]] != 2).sum() == 4  # Only the corners of the sheet.


def test_all_edges_of_an_octagonal_tower_are_kept():
    tower = parts.revolved([(0, 0), (1.2, 0), (1.2, 0.2), (0.9, 0.4), (0.9, 3), (1.1, 3), (1.1, 3.5), (0, 4.6)], 8)
    quads_of(tower)
    assert share_of_creases_kept("out.h5") > 0.99


def draw(curve):
    np.savetxt("stroke.txt", np.hstack([curve, np.gradient(curve, axis=0)]))
    return "--constraints", "stroke.txt"


def edges_along(curve, points, quads):
    edges = sides(quads)
    cell = np.linalg.norm(np.diff(points[edges], axis=1), axis=2).mean()
    gaps = KDTree(curve).query(points)[0]
    return edges[(gaps[edges] < cell / 4).all(axis=1) & (edges[:, 0] < edges[:, 1])]


def wave(turns):
    return unit(np.stack([np.cos(turns), np.sin(turns), 0.3 + 0.25 * np.sin(3 * turns)], axis=1))


def test_edges_run_along_the_whole_of_a_stroke():
    points, quads = quads_of(shapes.sphere(5), *draw(wave(np.linspace(0, 4, 40))))
    curve = wave(np.linspace(0, 4, 2000))
    edges = points[edges_along(curve, points, quads)]
    gaps, nearest = KDTree(edges.mean(axis=1)).query(curve)
    cosines = np.einsum("px,px->p", unit(np.gradient(curve, axis=0)), unit(edges[nearest, 1] - edges[nearest, 0]))
    assert gaps.max() < 0.05 and np.degrees(np.arccos(abs(cosines).min())) < 10


@pytest.mark.parametrize("end", [6.1, 6.6])
def test_a_closed_stroke_becomes_an_edge_loop(end):
    """A hand trembles, and stops short of the start or goes past it."""
    drawn = wave(np.linspace(0, end, 150)) + np.random.default_rng(1).normal(0, 0.002, (150, 3))
    points, quads = quads_of(shapes.sphere(5), *draw(drawn))
    assert len(loops(edges_along(wave(np.linspace(0, 2 * np.pi, 4000)), points, quads))) == 1


def test_samples_of_a_field_are_no_strokes():
    places = unit(np.random.default_rng(2).normal(size=(3000, 3)))
    places = places[abs(places[:, 2]) < 0.4]
    np.savetxt("field.txt", np.hstack([places, np.cross(places, [0, 0, 1])]))
    subfield("quads", shapes.sphere(4).save(Path("part.obj")), "--constraints", "field.txt", "-o", "out.h5")
    assert metric("irregular_vertices") < 30 and not any(name.endswith("creases") for name in datasets("out.h5"))


@pytest.mark.parametrize("options", [[], ["--cells", 1000], ["--n", 6]])
@pytest.mark.parametrize("axis", "xz")
def test_up_lays_v_along_the_axis_on_every_wall(axis, options):
    turns = np.linspace(0, np.pi, 41)
    jar = parts.revolved([(np.sin(t) ** 0.5 * (0 < t < 3.14), -2 * np.cos(t)) for t in turns], 40)
    jar = shapes.Mesh(np.roll(jar.vertices, int(axis == "x"), axis=1), jar.faces)
    subfield("unwrap", jar.save(Path("part.obj")), "--up", axis, *options, "-o", "out.h5")
    subfield("check", "out.h5")
    assert_valid_map("out.h5")
    corners, v = read("out.h5", "mesh/vertices")[read("out.h5", "mesh/faces")], read("out.h5", "parameterization/uv")
    normals = unit(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))
    opposite = np.roll(corners, -2, axis=1) - np.roll(corners, -1, axis=1)
    slopes = unit((np.cross(normals[:, None], opposite) * v[..., 1:]).sum(axis=1))
    up = np.eye(3)["xyz".index(axis)]
    walls = abs(normals @ up) < 0.3
    tilts = np.degrees(np.arccos(np.clip(slopes[walls] @ up / np.sqrt(1 - (normals[walls] @ up) ** 2), -1, 1)))
    assert tilts.mean() < 2 and tilts.max() < 10
