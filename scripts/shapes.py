"""Meshes made by code, for the example configs, the tests and the benchmarks."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]


class Mesh(NamedTuple):
    vertices: Reals
    faces: NDArray[np.int64]

    def save(self, path: Path, digits: int = 17) -> Path:
        """Writes an OBJ file."""
        with path.open("w") as file:
            np.savetxt(file, self.vertices, f"v %.{digits}g %.{digits}g %.{digits}g")
            np.savetxt(file, self.faces + 1, "f %d %d %d")
        return path

    def moved(self, scale: float | tuple[float, ...] = 1, shift: tuple[float, ...] = (0, 0, 0)) -> "Mesh":
        return Mesh(self.vertices * np.array(scale) + np.array(shift), self.faces)

    def keeping(self, faces: NDArray[np.bool_]) -> "Mesh":
        """With only these faces, and the vertices that they use."""
        used, numbers = np.unique(self.faces[faces], return_inverse=True)
        return Mesh(self.vertices[used], numbers.reshape(-1, 3))

    def barycentres(self) -> Reals:
        return np.asarray(self.vertices[self.faces].mean(axis=1))


def union(meshes: list[Mesh]) -> Mesh:
    starts = np.cumsum([0] + [len(mesh.vertices) for mesh in meshes])
    return Mesh(
        np.vstack([mesh.vertices for mesh in meshes]),
        np.vstack([mesh.faces + start for mesh, start in zip(meshes, starts)]),
    )


def quadrisect(mesh: Mesh) -> Mesh:
    ends = np.sort(np.stack([mesh.faces, np.roll(mesh.faces, -1, axis=1)], axis=2), axis=2).reshape(-1, 2)
    edges, numbers = np.unique(ends, axis=0, return_inverse=True)
    points = np.hstack([mesh.faces, len(mesh.vertices) + numbers.reshape(-1, 3)])
    return Mesh(
        np.vstack([mesh.vertices, mesh.vertices[edges].mean(axis=1)]),
        points[:, [0, 3, 5, 3, 1, 4, 5, 4, 2, 4, 5, 3]].reshape(-1, 3),
    )


def tetrahedron() -> Mesh:
    return Mesh(
        np.array([[1.0, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]),
        np.array([[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]]),
    )


def sphere(levels: int) -> Mesh:
    """The unit icosphere, of 20 * 4^levels faces."""
    turns = np.arange(10) * np.pi / 5
    belt = np.stack([2 * np.cos(turns), 2 * np.sin(turns), (-1.0) ** np.arange(10)], axis=1) / np.sqrt(5)
    faces = []
    for i in range(0, 10, 2):
        a, b, c, d = (np.arange(i, i + 4) % 10).tolist()
        faces += [[10, a, c], [a, b, c], [b, d, c], [11, d, b]]
    mesh = Mesh(np.vstack([belt, [[0, 0, 1], [0, 0, -1]]]), np.array(faces))
    for _ in range(levels):
        mesh = quadrisect(mesh)
        mesh = Mesh(mesh.vertices / np.linalg.norm(mesh.vertices, axis=1, keepdims=True), mesh.faces)
    return mesh


def blob(levels: int) -> Mesh:
    """A sphere with lobes and no symmetry."""
    mesh = sphere(levels)
    x, y, z = mesh.vertices.T
    radius = 1 + 0.25 * np.sin(3 * x + 0.4) * np.sin(2.5 * y + 1) + 0.18 * np.cos(3.5 * z + x)
    return Mesh(mesh.vertices * radius[:, None], mesh.faces)


def grid(
    columns: int,
    rows: int,
    place: Callable[[Reals, Reals], tuple[Reals, Reals, Reals]],
    wrap: tuple[bool, bool] = (False, False),
) -> Mesh:
    """The unit square through `place`. Cell (i, j) has the faces 2 (j * columns + i) and the next."""
    width, height = columns + 1 - wrap[0], rows + 1 - wrap[1]
    u, v = np.meshgrid(np.arange(width) / columns, np.arange(height) / rows)
    i, j = (index.ravel() for index in np.meshgrid(np.arange(columns), np.arange(rows)))
    a, b, c, d = ((j + up) % height * width + (i + right) % width for right, up in [(0, 0), (1, 0), (1, 1), (0, 1)])
    return Mesh(np.stack(place(u.ravel(), v.ravel()), axis=1), np.stack([a, b, c, a, c, d], axis=1).reshape(-1, 3))


def plate(columns: int, rows: int) -> Mesh:
    """The unit square in the plane z = 0."""
    return grid(columns, rows, lambda u, v: (u, v, 0 * u))


def perforated_plate(holes: int) -> Mesh:
    """With holes x holes square holes."""
    mesh = plate(3 * holes, 3 * holes)
    cells = np.floor(3 * holes * mesh.barycentres()[:, :2])
    return mesh.keeping((cells % 3 != 1).any(axis=1))


def thickened(sheet: Mesh, thickness: float) -> Mesh:
    """The closed surface of a flat sheet's slab: it has a handle for each hole."""
    count = len(sheet.vertices)
    halfedges = {(face[c], face[(c + 1) % 3]) for face in sheet.faces.tolist() for c in range(3)}
    wall = [[b, a, a + count, b, a + count, b + count] for a, b in sorted(halfedges) if (b, a) not in halfedges]
    return Mesh(
        np.vstack([sheet.vertices, sheet.vertices - [0, 0, thickness]]),
        np.vstack([sheet.faces, sheet.faces[:, ::-1] + count, np.reshape(wall, (-1, 3))]),
    )


def torus(around: int, across: int, tube: float = 0.4) -> Mesh:
    """About the z axis, with a centre line of radius 1."""

    def place(u: Reals, v: Reals) -> tuple[Reals, Reals, Reals]:
        radius = 1 + tube * np.cos(2 * np.pi * v)
        return radius * np.cos(2 * np.pi * u), radius * np.sin(2 * np.pi * u), tube * np.sin(2 * np.pi * v)

    return grid(around, across, place, (True, True))


def capped(tube: Mesh, ring: range, apex: tuple[float, float, float]) -> Mesh:
    """With a fan that closes the boundary loop `ring`, which runs counter-clockwise as seen from outside."""
    fan = [[len(tube.vertices), a, b] for a, b in zip(ring, [*ring[1:], ring[0]])]
    return Mesh(np.vstack([tube.vertices, apex]), np.vstack([tube.faces, fan]))


def globe(meridians: int, bands: int) -> Mesh:
    """The unit sphere by latitude and longitude. Its last two vertices are the poles."""

    def place(u: Reals, v: Reals) -> tuple[Reals, Reals, Reals]:
        latitude = np.pi * (v - 0.5) * (bands - 2) / bands
        return np.cos(latitude) * np.cos(2 * np.pi * u), np.cos(latitude) * np.sin(2 * np.pi * u), np.sin(latitude)

    mesh = grid(meridians, bands - 2, place, (True, False))
    count = len(mesh.vertices)
    return capped(capped(mesh, range(meridians - 1, -1, -1), (0, 0, -1)), range(count - meridians, count), (0, 0, 1))


def amphora() -> Mesh:
    """A jar with two handles and an open mouth."""
    around = 20
    radii = [
        0.17,
        0.33,
        0.36,
        0.29,
        0.36,
        0.49,
        0.61,
        0.71,
        0.77,
        0.79,
        0.76,
        0.67,
        0.53,
        0.39,
        0.31,
        0.29,
        0.29,
        0.31,
        0.37,
        0.47,
    ]
    heights = [
        0,
        0,
        0.1,
        0.22,
        0.36,
        0.5,
        0.65,
        0.82,
        1,
        1.2,
        1.39,
        1.56,
        1.68,
        1.77,
        1.87,
        1.99,
        2.11,
        2.23,
        2.33,
        2.39,
    ]

    def place(u: Reals, v: Reals) -> tuple[Reals, Reals, Reals]:
        row = np.rint(v * (len(radii) - 1)).astype(int)
        radius = np.array(radii)[row]
        return radius * np.cos(2 * np.pi * u), np.array(heights)[row], -radius * np.sin(2 * np.pi * u)

    jar = capped(grid(around, len(radii) - 1, place, (True, False)), range(around - 1, -1, -1), (0, 0.03, 0))
    steps = [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)]
    spine = [
        (0.9, 1.46),
        (1.04, 1.56),
        (1.13, 1.7),
        (1.16, 1.86),
        (1.12, 2.02),
        (1.01, 2.14),
        (0.86, 2.2),
        (0.7, 2.19),
        (0.55, 2.15),
        (0.42, 2.12),
    ]
    for column, side in [(0, 1), (around // 2, -1)]:
        # Each end of a handle replaces the faces around one vertex with the ring of eight about it.
        low = [(10 + j) * around + (column + i) % around for i, j in steps]
        high = [(16 - j) * around + (column + i) % around for i, j in steps]
        rings = [low]
        points: list[list[float]] = []
        for (x, y), (dx, dy) in zip(spine, np.gradient(np.array(spine), axis=0)):
            rings.append([len(jar.vertices) + len(points) + k for k in range(8)])
            up = np.array([-dy, dx]) / np.hypot(dx, dy)
            for i, j in np.array(steps) / np.linalg.norm(steps, axis=1, keepdims=True):
                points.append([side * (x + 0.085 * j * up[0]), y + 0.085 * j * up[1], -side * 0.12 * i])
        rings.append(high)
        tube = [[a[k - 1], a[k], b[k], a[k - 1], b[k], b[k - 1]] for a, b in zip(rings, rings[1:]) for k in range(8)]
        covered = [
            np.isin(jar.faces, [*ring, row * around + column]).all(axis=1) for ring, row in [(low, 10), (high, 16)]
        ]
        jar = Mesh(
            np.vstack([jar.vertices, points]),
            np.vstack([jar.faces[~(covered[0] | covered[1])], np.reshape(tube, (-1, 3))]),
        )
    return jar.keeping(np.ones(len(jar.faces), dtype=bool))


def with_points(mesh: Mesh, faces: NDArray[np.int64], weights: tuple[float, float, float]) -> Mesh:
    """With each of these faces split in three at a barycentric point: a vertex of valence 3."""
    corners = mesh.faces[faces]
    centres = len(mesh.vertices) + np.arange(len(faces))
    fans = [np.stack([corners[:, c], corners[:, (c + 1) % 3], centres], axis=1) for c in range(3)]
    return Mesh(
        np.vstack([mesh.vertices, np.einsum("c,fcx->fx", weights, mesh.vertices[corners])]),
        np.vstack([np.delete(mesh.faces, faces, axis=0), *fans]),
    )


def with_pinholes(levels: int, count: int) -> Mesh:
    """The blob without so many single faces, no two of which touch."""
    whole = blob(levels)
    holes = np.linspace(0, len(whole.faces), count, endpoint=False).astype(int) // 16 * 16 + 15
    return whole.keeping(~np.isin(np.arange(len(whole.faces)), holes))


def noisy(mesh: Mesh, amount: float, seed: int) -> Mesh:
    """Each coordinate moves by about `amount` of an edge's length."""
    edge = np.linalg.norm(mesh.vertices[mesh.faces[:, 0]] - mesh.vertices[mesh.faces[:, 1]], axis=1).mean()
    return Mesh(
        mesh.vertices + amount * edge * np.random.default_rng(seed).normal(size=mesh.vertices.shape), mesh.faces
    )


def torture_set(seed: int = 1) -> dict[str, Mesh]:
    """Meshes that are hard to parameterize, each in one way."""
    some = np.random.default_rng(seed).choice(320, 60, replace=False)
    triangle = Mesh(np.array([[0.0, 0, 0], [1, 0, 0], [0.2, 0.7, 0]]), np.array([[0, 1, 2]]))
    return {
        "needles": with_points(blob(2), some, (1 - 2e-5, 1e-5, 1e-5)),
        "caps": with_points(blob(2), some, (0.5, 0.5 - 1e-5, 1e-5)),
        "stretched": sphere(2).moved((200, 1, 1)),
        "flattened": sphere(2).moved((1, 1, 0.002)),
        "valence_3": with_points(blob(2), np.arange(320), (1 / 3, 1 / 3, 1 / 3)),
        "valence_100": globe(100, 6),
        "spindle": globe(100, 3).moved((1, 1, 6)),
        "spikes": with_points(noisy(sphere(1), 0.1, seed), np.arange(80), (0.9, 0.9, 0.9)),
        "noise": noisy(sphere(3), 0.3, seed),
        "crumpled": noisy(torus(30, 14), 1, seed),
        "high_genus": thickened(perforated_plate(7), 0.05),
        "holes": noisy(perforated_plate(15), 0.05, seed),
        "components": union(
            [[tetrahedron(), triangle, sphere(0), torus(3, 3)][i % 4].moved(1, (4 * i, 0, 0)) for i in range(120)]
        ),
        "triangle": triangle,
        "tetrahedron": tetrahedron(),
        "tiny": amphora().moved(1e-6),
        "huge": amphora().moved(1e6),
    }
