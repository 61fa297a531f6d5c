"""The certificates of integer-grid maps and quad meshes, recomputed from the arrays with no help from subfield."""

import numpy as np
import scipy.spatial

from conftest import assert_valid_map, read


def sides(faces):
    return np.stack([faces, np.roll(faces, -1, axis=1)], axis=2).reshape(-1, 2).astype(np.int64)


def twins(faces):
    """Per side, the number of the opposite one, or -1."""
    numbers = {(a, b): i for i, (a, b) in enumerate(sides(faces).tolist())}
    assert len(numbers) == faces.size, "an edge is used twice in one direction"
    return np.array([numbers.get((b, a), -1) for a, b in numbers])


def euler_characteristic(faces):
    return len(np.unique(faces)) - len(np.unique(np.sort(sides(faces)), axis=0)) + len(faces)


def off_grid(points):
    return abs(points - points.round())


def assert_integer_grid_map(file, boundary_is_held=False):
    assert_valid_map(file)
    faces, uv = read(file, "mesh/faces"), read(file, "parameterization/uv") @ [1, 1j]
    tails, heads, other = uv.ravel(), np.roll(uv, -1, axis=1).ravel(), twins(faces)
    inner = other >= 0
    turns = ((tails[other] - heads[other]) / (heads - tails)).round()
    assert off_grid(heads[other] - turns * tails)[inner].max() < 1e-9
    assert off_grid(uv[np.isin(faces, read(file, "field/singularities")[:, 0])]).max(initial=0) < 1e-9
    if boundary_is_held:
        misses = [off_grid(part(tails)) + abs(part(heads - tails)) for part in (np.real, np.imag)]
        assert np.minimum(*misses)[~inner].max() < 1e-9


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def least_scaled_jacobian(corners):
    ahead, behind = (unit(np.roll(corners, shift, axis=1) - corners) for shift in (-1, 1))
    normals = unit(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]))
    return np.einsum("qcx,qx->qc", np.cross(ahead, behind), normals).min()


def assert_sound_quads(file, least_jacobian=0):
    vertices, quads, surface = read(file, "quads/vertices"), read(file, "quads/faces"), read(file, "input/faces")
    assert quads.shape[1] == 4 and len(np.unique(quads)) == len(vertices)
    assert (twins(quads) < 0).any() == (twins(surface) < 0).any()
    assert euler_characteristic(quads) == euler_characteristic(surface)
    assert least_scaled_jacobian(vertices[quads]) > least_jacobian


def share_of_creases_kept(file, degrees=40):
    """Of the length of the input's sharp and boundary edges, that within a tenth of an edge of the quads' edges."""
    points, faces = read(file, "input/vertices"), read(file, "input/faces")
    corners, other = points[faces], twins(faces)
    normals = unit(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])).repeat(3, axis=0)
    sharp = points[sides(faces)[(other < 0) | ((normals * normals[other]).sum(axis=1) < np.cos(np.radians(degrees)))]]
    edges = read(file, "quads/vertices")[sides(read(file, "quads/faces"))]

    def along(segments, count):
        return np.einsum("sex,te->stx", segments, np.linspace([1, 0], [0, 1], count))

    gaps, _ = scipy.spatial.KDTree(along(edges, 21).reshape(-1, 3)).query(along(sharp, 9))
    kept = (gaps < np.linalg.norm(edges[:, 0] - edges[:, 1], axis=1).mean() / 10).mean(axis=1)
    return np.average(kept, weights=np.linalg.norm(sharp[:, 0] - sharp[:, 1], axis=1))
