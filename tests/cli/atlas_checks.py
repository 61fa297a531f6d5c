"""Judging atlases and baked textures, with none of our code."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import scipy.sparse
from PIL import Image
from scipy import ndimage, spatial


def read_obj(name):
    """Its `polygons`; and per triangle of their fans, its `faces`, `points`, `uv`, `material` and `group`."""
    rows = {"v": [], "vt": [], "usemtl": [[None]], "g": [[None]]}
    polygons, corners, labels = [], [], []
    for keyword, *words in filter(None, map(str.split, Path(name).read_text().splitlines())):
        if keyword == "f":
            polygon = [[int(index) - 1 for index in word.split("/")[:2]] for word in words]
            polygons.append([corner[0] for corner in polygon])
            corners += [(polygon[0], *side) for side in zip(polygon[1:], polygon[2:])]
            labels += [(rows["usemtl"][-1][0], rows["g"][-1][0])] * (len(polygon) - 2)
        elif keyword in rows:
            rows[keyword].append(words)
    vertices, corners, (material, group) = np.array(rows["v"], float)[:, :3], np.array(corners), np.array(labels).T
    faces, uv = corners[..., 0], np.array(rows["vt"], float)[corners[..., 1]]
    return SimpleNamespace(vertices=vertices, polygons=polygons, faces=faces, points=vertices[faces], uv=uv,
                           material=material, group=group)


def cross(a, b):
    """Signed in the plane, and unsigned in space."""
    return np.linalg.norm(np.cross(a, b), axis=-1) if a.shape[-1] == 3 else (b @ [1, 1j] * (a @ [1, -1j])).imag


def areas(corners):
    return cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def charts_of(uv):
    _, places = np.unique(uv.reshape(-1, 2), axis=0, return_inverse=True)
    corners = scipy.sparse.csr_matrix((np.ones(places.size), (np.arange(places.size) // 3, places.ravel())))
    return scipy.sparse.csgraph.connected_components(corners @ corners.T)[1]


def assert_no_overlap(uv, probes=4000):
    """No centre of a face, and no random point, lies in two faces."""
    points = np.vstack([uv.mean(axis=1)[:: 1 + len(uv) // probes], np.random.default_rng(0).random((probes, 2))])
    reach = np.linalg.norm(uv - uv.mean(axis=1, keepdims=True), axis=2).max(axis=1)
    near = spatial.cKDTree(points).query_ball_point(uv.mean(axis=1), reach)
    face, point = np.repeat(np.arange(len(uv)), [len(found) for found in near]), np.concatenate(near).astype(int)
    spokes = uv[face] - points[point, None]
    inside = (cross(spokes, np.roll(spokes, -1, axis=1)) > 0).all(axis=1)
    assert np.bincount(point[inside]).max() == 1


def assert_padded(uv, size, padding):
    """Points along the charts' outlines, half a texel apart, keep their distance from those of the others."""
    sides = np.stack([uv, np.roll(uv, -1, axis=1)], axis=2).reshape(-1, 2, 2) * size
    inner = {side[::-1].tobytes() for side in sides}
    outline = [h for h, side in enumerate(sides) if side.tobytes() not in inner]
    runs = [np.linspace(*sides[h], 2 + int(2 * np.linalg.norm(sides[h, 1] - sides[h, 0]))) for h in outline]
    chart = np.repeat(charts_of(uv)[np.array(outline) // 3], [len(run) for run in runs])
    pairs = spatial.cKDTree(np.vstack(runs)).query_pairs(padding * (1 - 1e-6), output_type="ndarray")
    assert (chart[pairs[:, 0]] == chart[pairs[:, 1]]).all()


def assert_atlas(uv, size=2048, padding=2):
    """`uv` is F x 3 x 2, with v running up."""
    uv = np.asarray(uv, float)
    assert 0 <= uv.min() and uv.max() <= 1 and (areas(uv) > 0).all()
    assert_no_overlap(uv)
    assert_padded(uv, size, padding)


def upright(uv):
    """From glTF's, whose v runs down."""
    return np.asarray(uv, float) * [1, -1] + [0, 1]


def sampled(image, uv):
    """The bilinear filter's red, green and blue, from 0 to 255. `image` is an array or a file's name."""
    texels = np.asarray(Image.open(image).convert("RGB") if isinstance(image, str) else image, float)[::-1]
    rows, columns = uv[..., 1] * texels.shape[0] - 0.5, uv[..., 0] * texels.shape[1] - 0.5
    channels = [ndimage.map_coordinates(texels[..., c], [rows, columns], order=1, mode="nearest") for c in range(3)]
    return np.stack(channels, axis=-1)
