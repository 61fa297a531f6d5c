"""Parts as CAD programs export them: as few triangles as will do, however long and thin."""

from collections.abc import Sequence

import numpy as np

from shapes import Mesh, Reals, thickened, union

Point = tuple[float, float]


def circle(segments: int, radius: float = 1) -> Reals:
    turns = 2 * np.pi * np.arange(segments) / segments
    return np.asarray(radius * np.stack([np.cos(turns), np.sin(turns)], axis=1))


def flat(points: Reals, faces: Sequence[Sequence[int]]) -> Mesh:
    return Mesh(np.hstack([points, np.zeros((len(points), 1))]), np.array(faces))


def polygon(outline: Sequence[Point] | Reals) -> Mesh:
    """A counter-clockwise outline, triangulated by clipping ears."""
    points = np.array(outline, dtype=float)

    def area(a: int, b: int, c: int) -> float:
        (x, y), (u, v) = points[b] - points[a], points[c] - points[a]
        return float(x * v - y * u)

    def is_ear(a: int, b: int, c: int) -> bool:
        others = (p for p in left if p not in (a, b, c))
        return area(a, b, c) > 1e-9 and all(min(area(a, b, p), area(b, c, p), area(c, a, p)) < -1e-9 for p in others)

    left = list(range(len(points)))
    faces = []
    while len(left) > 2:
        corners = ((left[i - 2], left[i - 1], left[i]) for i in range(len(left)))
        faces.append(next(corner for corner in corners if is_ear(*corner)))
        left.remove(faces[-1][1])
    return flat(points, faces)


def welded(mesh: Mesh) -> Mesh:
    """With coinciding vertices made one, and without the faces that this collapses."""
    _, first, numbers = np.unique(mesh.vertices.round(9) + 0.0, axis=0, return_index=True, return_inverse=True)
    faces = numbers.ravel()[mesh.faces]
    return Mesh(mesh.vertices[first], faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)])


def lofted(rings: Sequence[Reals]) -> Mesh:
    """Rings of as many points each, joined in order. A ring that is one point makes a fan."""
    count = len(rings[0])
    i, j = (index.ravel() for index in np.meshgrid(np.arange(count), np.arange(len(rings) - 1)))
    a, b = j * count + i, j * count + (i + 1) % count
    return welded(Mesh(np.vstack(rings), np.stack([a, b, b + count, a, b + count, a + count], axis=1).reshape(-1, 3)))


def at_height(outline: Reals, z: float) -> Reals:
    return np.hstack([outline, np.full((len(outline), 1), z)])


def revolved(profile: Sequence[Point], segments: int) -> Mesh:
    """Points (radius, height) turned about the z axis."""
    return lofted([at_height(circle(segments, radius), z) for radius, z in profile])


def box(x: float, y: float, z: float) -> Mesh:
    return thickened(polygon([(0, 0), (x, 0), (x, y), (0, y)]), z)


def cylinder(radius: float, height: float, segments: int) -> Mesh:
    return revolved([(0, 0), (radius, 0), (radius, height), (0, height)], segments)


def drilled_sheet(columns: int, rows: int, radius: float, segments: int = 24) -> Mesh:
    """Squares of side 2, each with a hole whose rim is joined to the square's corners by fans."""
    rim = circle(segments, radius)
    corners = np.array([[1.0, 1], [-1, 1], [-1, -1], [1, -1]])[4 * np.arange(segments) // segments]
    cell = lofted([at_height(corners, 0), at_height(rim, 0)])
    return welded(union([cell.moved(1, (2 * i, 2 * j, 0)) for i in range(columns) for j in range(rows)]))


def gear(teeth: int, height: float = 0.3) -> Mesh:
    """With straight flanks and a bore."""
    turns = 2 * np.pi * (np.arange(teeth)[:, None] + [0, 0.15, 0.4, 0.55]).ravel() / teeth
    directions = np.stack([np.cos(turns), np.sin(turns)], axis=1)
    outline = directions * np.tile([1, 1.2, 1.2, 1], teeth)[:, None]
    bore = 0.3 * directions
    rings = [(bore, 0), (outline, 0), (outline, height), (bore, height), (bore, 0)]
    return lofted([at_height(*ring) for ring in rings])


def rounded_block(steps: int, radius: float = 0.15) -> Mesh:
    """A block whose edges are all fillets of this many facets. With one facet they are chamfers."""
    arc = np.linspace(0, np.pi / 2, steps + 1)
    turns = (np.arange(4)[:, None] * np.pi / 2 + arc).ravel()
    centres = np.repeat([[1, 0.7], [-1, 0.7], [-1, -0.7], [1, -0.7]], steps + 1, axis=0)

    def ring(latitude: float, z: float) -> Reals:
        outline = centres + radius * np.cos(latitude) * np.stack([np.cos(turns), np.sin(turns)], axis=1)
        return at_height(outline, z + radius * np.sin(latitude))

    sides = [ring(latitude - np.pi / 2, 0) for latitude in arc] + [ring(latitude, 0.8) for latitude in arc]
    return lofted([sides[0] * [0, 0, 1], *sides, sides[-1] * [0, 0, 1]])


def flange() -> Mesh:
    """A bored disc and hub, with a fillet between them and a chamfer on the hub."""
    fillet = [(0.6 - 0.15 * np.sin(turn), 0.35 - 0.15 * np.cos(turn)) for turn in np.linspace(0, np.pi / 2, 6)]
    hub = [(0.45, 0.7), (0.4, 0.75), (0.25, 0.75)]
    return revolved([(0.25, 0), (1, 0), (1, 0.2), *fillet, *hub, (0.25, 0)], 48)


def pocket() -> Mesh:
    """A hexagonal block with a tapered recess."""
    rings = [(0, 0), (1, 0), (1, 0.4), (0.6, 0.4), (0.5, 0.15), (0, 0.15)]
    return revolved(rings, 6)


def tilted(mesh: Mesh) -> Mesh:
    """Off the axes and the origin, and rounded to single precision as in an STL file."""
    rotation, _ = np.linalg.qr(np.array([[2.0, 1, 0.5], [-1, 3, 1], [0.3, -1, 2]]))
    rotation *= np.sign(np.linalg.det(rotation))
    return Mesh((mesh.vertices @ rotation + [7, -3, 5]).astype(np.float32).astype(float), mesh.faces)


def cad_set() -> dict[str, Mesh]:
    """Each is hard for a cage or a map in its own way."""
    star = circle(14) * np.tile([1, 0.3], 7)[:, None]
    return {
        "plate_with_holes": thickened(drilled_sheet(4, 3, 0.5), 0.3),
        "tiny_hole": thickened(drilled_sheet(1, 1, 0.006), 0.2),
        "open_sheet_with_holes": drilled_sheet(3, 2, 0.6),
        "thin_sheet": tilted(box(200, 100, 0.1)),
        "thin_washer": revolved([(1, 0), (5, 0), (5, 0.02), (1, 0.02), (1, 0)], 64),
        "bar": box(1, 1.5, 300),
        "rod": tilted(cylinder(1, 200, 32)),
        "wire": cylinder(0.25, 400, 18),
        "needles": cylinder(1, 3, 400),
        "octagonal_rod": cylinder(1, 5, 8),
        "tube": revolved([(0.97, 0), (1, 0), (1, 6), (0.97, 6), (0.97, 0)], 40),
        "cone": revolved([(0, 0), (1, 0), (0, 2.5)], 32),
        "spike": revolved([(0, 0), (1, 0), (0, 15)], 24),
        "funnel": revolved([(0.3, 0), (0.3, 2), (4, 6)], 30),
        "pyramid": revolved([(0, 0), (1, 0), (0, 1)], 4),
        "wedge": thickened(polygon([(0, 0), (10, 0), (0, 0.9)]), 3),
        "chamfers": tilted(rounded_block(1)),
        "fillets": rounded_block(5),
        "flange": flange(),
        "pocket": pocket(),
        "bracket": thickened(polygon([(0, 0), (50, 0), (50, 4), (4, 4), (4, 40), (0, 40)]), 30),
        "star": thickened(polygon(star), 0.25),
        "gear": gear(18),
        "solids": union(
            [box(30, 20, 10), cylinder(1, 3, 16).moved(1, (0, 30, 0)), box(0.5, 0.5, 0.5).moved(1, (0, -30, 0))]
        ),
        "touching_solids": union([box(2, 2, 1), cylinder(0.5, 1, 24).moved(1, (1, 1, 0))]),
    }
