import numpy as np
import pytest
import scipy.sparse

import conftest  # noqa: F401
import shapes
import subfield


@pytest.fixture
def sphere():
    return subfield.Mesh(*shapes.sphere(3))


def test_operators_are_scipy_matrices_that_commute_with_subdivision(blob):
    matrices = subfield.operators(blob, levels=1, fine=True)
    assert all(isinstance(matrix, scipy.sparse.csr_matrix) for matrix in matrices.values())
    loop, gradient = matrices["subdivision/S_V"], matrices["coarse/d0_gamma"]
    assert abs(matrices["fine/d0_gamma"] @ loop - matrices["subdivision/S_gamma"] @ gradient).max() < 1e-14
    assert abs(matrices["coarse/curl"] @ gradient).max() == 0
    assert np.allclose(loop @ blob.vertices, subfield.subdivide(blob, levels=1).vertices)
    loop *= 2  # They are the caller's own.
    assert "branched/curl" in subfield.operators(blob, subfield.smoothest_rosy(blob))


def test_the_hodge_parts_add_up_and_a_torus_has_two_harmonic_fields():
    torus = subfield.Mesh(*shapes.torus(16, 10))
    field = subfield.sample_field(torus, ["1 - y", "x", "z"])
    parts = subfield.hodge(torus, field, levels=1)
    assert np.allclose(parts.exact + parts.coexact + parts.harmonic, field.vectors[:, 0])
    assert parts.harmonic_basis.shape == (2, len(torus.faces), 3)
    gradient = subfield.operators(torus)["coarse/G_V"]
    assert np.allclose((gradient @ parts.exact_potential).reshape(-1, 3), parts.exact)


def test_the_spectrum_of_the_sphere(sphere):
    found = subfield.spectrum(sphere, count=8)
    assert np.allclose([found.exact_values, found.coexact_values], [2] * 3 + [6] * 5, rtol=0.02)
    assert found.eigenfunctions.shape == (len(sphere.vertices), 8)
    assert found.exact_fields.shape == found.coexact_fields.shape == (8, len(sphere.faces), 3)


def test_a_designed_field_has_its_given_vector(sphere):
    edge = np.subtract(*sphere.vertices[sphere.faces[5, :2]])
    assert np.allclose(subfield.design_field(sphere, [[5, *edge]], levels=1).vectors[5, 0], edge)


def test_mass_moves_from_pole_to_pole_over_half_a_circle(sphere):
    z = sphere.vertices[:, 2]
    transport = subfield.earth_movers_distance(sphere, 1.0 * (z == z.max()), 1.0 * (z == z.min()))
    assert transport.distance == pytest.approx(np.pi, rel=0.06) and transport.flow[:, 2].mean() < 0


def test_a_rotation_carries_x_to_y(sphere):
    rotation = subfield.Field(sphere, np.cross([0, 0, 1], sphere.vertices[sphere.faces].mean(axis=1)))
    for initial in "x", sphere.vertices[:, 0]:
        moved = subfield.advect(sphere, rotation, initial, time=np.pi / 2, steps=2)
        assert moved.times[-1] == np.pi / 2 and np.allclose(moved.values[-1], sphere.vertices[:, 1], atol=0.02)


def test_the_errors_of_the_poisson_problem_fall():
    cage = subfield.Mesh(*shapes.sphere(1))
    errors = subfield.convergence(cage, subfield.sample_field(cage, ["y*z", "x", "1"]))["convergence/projection/shm/l2"]
    assert len(errors) == 3 and (np.diff(errors) < 0).all()


def test_a_result_assembles_the_operators_that_it_has_not_stored(blob):
    field = subfield.remove_curl(blob, subfield.smoothest_rosy(blob))
    fine, fine_field = subfield.subdivide(blob, field, levels=2)
    assert "/operators" not in fine_field
    matrices = fine_field.operators
    form = matrices["S_gamma"] @ (matrices["P"] @ field.vectors.ravel()) + matrices["guard"].toarray()[:, 0]
    assert np.allclose(matrices["P_inv"] @ form, fine_field.vectors.ravel(), rtol=0, atol=1e-12)
    assert np.allclose(matrices["S_V"] @ blob.vertices, fine.vertices, rtol=0, atol=1e-14)
    assert all(isinstance(matrix, scipy.sparse.csr_matrix) for matrix in matrices.values())
    with pytest.raises(KeyError, match="there are: .*S_gamma"):
        matrices["S_delta"]


def test_catmull_clark_gives_quads(blob):
    fine = subfield.subdivide(blob, levels=1, scheme="catmull-clark")
    assert np.shape(fine.polygons) == (3 * len(blob.faces), 4)
    assert np.array_equal(subfield.parameterize(blob, levels=1, scheme="catmull-clark").mesh.vertices, fine.vertices)


def test_streamlines_are_a_sequence_of_polylines(sphere, tmp_path):
    lines = subfield.streamlines(sphere, subfield.sample_field(sphere, ["-y", "x", "0"]), spacing=0.05)
    assert len(list(lines)) == len(lines) > 10 and all(np.ptp(line[:, 2]) < 0.1 for line in lines)
    lines.write(tmp_path / "lines.h5")
    assert np.array_equal(subfield.read(tmp_path / "lines.h5").points, lines.points)
