"""The identities of docs/operators.md, in SciPy and from a stage's file alone: a function for each type."""

import json

import h5py
import numpy as np
import scipy.linalg
import scipy.sparse.linalg

from conftest import matrix, read


class Stored:
    """An array by its path, and an operator by a call with its name."""

    def __init__(self, file):
        self.file = file
        with h5py.File(file) as opened:
            self.type, self.parameters = opened.attrs["stage_type"], json.loads(opened.attrs["parameters"])

    def __contains__(self, path):
        with h5py.File(self.file) as opened:
            return path in opened

    def __getitem__(self, path):
        return read(self.file, path)

    def __call__(self, name):
        return matrix(self.file, f"operators/{name}")

    def edges(self, group=""):
        corners = self[f"{group}mesh/vertices"][self[f"{group}mesh/faces"]]
        return np.roll(corners, -1, axis=1) - corners

    def areas(self):
        edges = self.edges()
        return np.linalg.norm(np.cross(edges[:, 0], edges[:, 1]), axis=1) / 2

    def forms(self, group=""):
        """The packed form of each sheet, 2F x N."""
        vectors = self[f"{group}field/vectors"]
        return np.einsum("fcx,fkx->fck", self.edges(group)[:, :2], vectors).reshape(-1, vectors.shape[1])

    def vectors(self):
        return self["field/vectors"].ravel()


def assert_close(got, wanted, scale=0.0):
    assert np.shape(got) == np.shape(wanted) and np.size(got) > 0
    assert np.linalg.norm(got - wanted) <= 1e-9 * max(np.linalg.norm(wanted), scale)


def on_all_sheets(one_copy, values):
    return np.column_stack([one_copy @ np.roll(values, -k, axis=1).ravel() for k in range(values.shape[1])])


def jumps(s):
    """Of each sheet across each interior edge, seen from both sides."""
    faces, matching, vectors = s["mesh/faces"], s["field/matching"].ravel(), s["field/vectors"]
    halfedge = {ends: h for h, ends in enumerate(zip(faces.ravel(), np.roll(faces, -1, axis=1).ravel()))}
    integrals = np.einsum("fcx,fkx->fck", s.edges(), vectors).reshape(-1, vectors.shape[1])
    pairs = [(h, halfedge[b, a]) for (a, b), h in halfedge.items() if (b, a) in halfedge]
    return np.array([integrals[h] + np.roll(integrals[t], -matching[h]) for h, t in pairs])


def curl(s):
    assert_close(np.linalg.norm(s("curl") @ s.vectors()), np.linalg.norm(jumps(s)) / 2**0.5, np.linalg.norm(s.forms()))


def imported(s):
    assert_close(s("selection") @ np.arange(len(s["source/vertex_to_mesh"])), s["source/vertices"])


def creases(s):
    assert_close(np.linalg.norm(s("crease_d0") @ s["mesh/vertices"], axis=1).sum(), s["metrics/crease_length"])


def cage(s):
    """Of a closed cage without creases."""
    vertices, faces = s["mesh/vertices"], s["mesh/faces"]
    valences = np.bincount(faces.ravel())[:, None]
    rings = np.zeros_like(vertices)
    np.add.at(rings, faces, vertices[np.roll(faces, 1, axis=1)])
    alpha = np.where(valences == 3, 3 / 16, 3 / 8 / valences)
    assert_close((s("S_V") @ vertices)[: len(vertices)], (1 - valences * alpha) * vertices + alpha * rings)


def decimation(s):
    assert_close(s("selection") @ s["decimation/original/mesh/vertices"], s["mesh/vertices"])


def nrosy(s):
    curl(s)
    vectors, edges = s["field/vectors"], s.edges()
    normals = np.cross(edges[:, 0], edges[:, 1]) / (2 * s.areas()[:, None])
    angles = np.arctan2((np.cross(edges[:, 0], vectors[:, 0]) * normals).sum(1), (edges[:, 0] * vectors[:, 0]).sum(1))
    power = np.exp(1j * vectors.shape[1] * angles).view(float)
    assert_close(power @ s("connection_laplacian") @ power, s["metrics/energy"])
    assert_close(power @ s("mass") @ power, s.areas().sum())


def integrable(s):
    curl(s)
    if s["field/vectors"].shape[1] > 2:
        a, b = abs((s("jacobian") @ s.vectors()).view(complex).reshape(-1, 2).T)
        distortions = np.where(a > b, np.minimum((a + b) / (a - b), 10), 10)
        assert_close(np.average(distortions, weights=s.areas()), s["metrics/distortion_mean"])


def quantization(s):
    integrable(s)
    places = s("cone_places") @ s.vectors()
    assert_close(places, places.round())
    assert abs(places).max() > 0.5


def subdivision(s):
    levels = [f"factors/level_{level + 1}/" for level in range(s.parameters["levels"])]
    vertices = s["operands/mesh/vertices"]
    for level in levels:
        vertices = s(level + "S_V") @ vertices
    assert_close(vertices, s["mesh/vertices"])
    if "field" not in s:
        return
    y = on_all_sheets(s("factors/W"), s.forms("operands/"))
    for level in levels:
        y = on_all_sheets(s(level + "S"), y) + (s(level + "guard").toarray() if s["metrics/guarded"] else 0)
    assert_close(on_all_sheets(s("factors/W_inv"), y), s.forms())
    if s.parameters.get("store_operators"):
        explicit_subdivision(s)


def explicit_subdivision(s):
    curl(s)
    assert_close(s("S_V") @ s["operands/mesh/vertices"], s["mesh/vertices"])
    form = s("S_gamma") @ (s("P") @ s["operands/field/vectors"].ravel()) + s("guard").toarray()[:, 0]
    assert_close(s("P_inv") @ form, s.vectors())
    if s.parameters["scheme"] == "loop":
        commutes_on_cover(s, s("S_gamma"))


def commutes_on_cover(s, forms):
    assert abs(s("branched/fine/d0_gamma") @ s("branched/S_V") - forms @ s("branched/d0_gamma")).max() < 1e-13
    assert abs(s("branched/fine/curl") @ forms - s("branched/S_E") @ s("branched/curl")).max() < 1e-13


def prolongation(s):
    assert abs(on_all_sheets(s("factors/curl"), s.forms())).max() < 1e-9 * abs(s.forms()).max()


def parameterization(s):
    uv, n = s["parameterization/uv"].reshape(-1, 2), s["field/vectors"].shape[1]
    turns = 2 * np.pi * np.arange(n) / n
    directions = np.array([np.cos(turns), np.sin(turns)])
    if "operators/seamless" not in s:
        return assert_close(s("corner_d0") @ uv @ directions, s.forms())
    wanted = 2 / n * np.einsum("fkx,dk->fxd", s["field/vectors"], directions).reshape(-1, 2)
    load = s("seamless").T @ (s("M_X") @ wanted).ravel("F")
    assert_close(s("seamless").T @ (s("M_X") @ s("gradient") @ uv).ravel("F"), load)


def atlas(s):
    sides = (s("corner_d0") @ s["atlas/uv"].reshape(-1, 2)).reshape(-1, 2, 2)
    assert_close(np.linalg.det(sides).sum() / 2, s["metrics/coverage"])


def quads(s):
    gaps = np.linalg.norm(s("interpolation") @ s["operands/mesh/vertices"] - s["quads/vertices"], axis=1)
    assert np.allclose(gaps, np.linalg.norm(s["operands/quads/offsets"], axis=1), atol=1e-12)
    assert (gaps > 1e-9).sum() <= s["metrics/lifted_vertices"] < len(gaps) / 10


def streamlines(s):
    assert_close(s("interpolation") @ s["mesh/vertices"], s["streamlines/points"])


def operators(s):
    forms = s("subdivision/S_gamma")
    assert abs(s("fine/d0_gamma") @ s("subdivision/S_V") - forms @ s("coarse/d0_gamma")).max() < 1e-13
    assert abs(s("fine/curl") @ forms - s("subdivision/S_E") @ s("coarse/curl")).max() < 1e-13
    commutes_on_cover(s, s("branched/S_gamma"))


def hodge(s):
    parts = [s("P") @ s[f"hodge/{name}"].ravel() for name in ("exact", "coexact", "harmonic")]
    assert_close(sum(parts), s("P") @ s.vectors())
    assert_close(s("d0_gamma") @ s["hodge/exact_potential"], parts[0])
    products = np.array([[a @ s("M_gamma") @ b for a in parts] for b in parts])
    assert_close(products, np.diag(products.diagonal()))


def laplacian(s, form):
    divergence = scipy.sparse.linalg.spsolve(s("restricted/M_V").tocsc(), s("restricted/div") @ form)
    return s("coarse/curl").T @ (s("restricted/M_E") @ (s("coarse/curl") @ form)) + s("restricted/div").T @ divergence


def spectrum(s):
    for kind in "exact", "coexact":
        for value, field in zip(s[f"spectrum/{kind}/values"], s[f"spectrum/{kind}/fields"]):
            form = s("coarse/P") @ field.ravel()
            assert_close(form @ laplacian(s, form), value * form @ s("restricted/M_gamma") @ form)


def design(s):
    curl(s)
    form = s("coarse/P") @ s.vectors()
    assert_close(form @ laplacian(s, form), s["metrics/energy"])


def convergence(s):
    solution = s["convergence/solution"]
    assert_close(solution @ laplacian(s, solution), solution @ s("restricted/M_gamma") @ s("coarse/P") @ s.vectors())


def emd(s):
    assert_close(s("div") @ s.vectors(), s("lumping") @ (s["emd/source"] - s["emd/target"]))
    assert_close(s.areas() @ np.linalg.norm(s["field/vectors"][:, 0], axis=1), s["metrics/distance"])


def advection(s):
    basis, gram, transport, inflow = (s(name).toarray() for name in ("basis", "gram", "transport", "inflow"))
    start = np.linalg.lstsq(basis, s["advection/values"][0], rcond=None)[0]
    rate = np.zeros((len(start) + 1,) * 2)
    rate[:-1] = np.linalg.solve(gram, np.column_stack([transport, inflow @ start]))
    for time, values in zip(s["advection/times"], s["advection/values"]):
        assert_close(basis @ (scipy.linalg.expm(time * rate) @ np.append(start, 1))[:-1], values)


NAMED_AS_THEIR_TYPES = [creases, cage, decimation, nrosy, quantization, subdivision, prolongation, streamlines]
NAMED_AS_THEIR_TYPES += [operators, hodge, spectrum, design, convergence, emd, advection, atlas]
OF_TYPE = {
    **{check.__name__: check for check in NAMED_AS_THEIR_TYPES},
    **dict.fromkeys(["formula", "import_field", "script"], curl),
    **dict.fromkeys(["curl_reduction", "field_choice"], integrable),
    **dict.fromkeys(["parameterization", "param", "unwrap"], parameterization),
    **dict.fromkeys(["quadrangulation", "quads"], quads),
    **dict.fromkeys(["import", "clean"], imported),
}
