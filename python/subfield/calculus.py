"""The paper's operators, the Hodge decomposition, spectra, and the applications.

Each takes `levels`: the inner products are those of the mesh's subdivision to that level. At 0 that is plain FEM, and
the paper uses 3.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Optional

from ._arguments import FileOrArray, Reals, constraint_rows, vertex_function
from ._stages import run, step
from ._time_limit import limited
from .results import Field, Mesh, Result, field_record, mesh_record

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix


@limited
def operators(
    mesh: Mesh,
    field: Optional[Field] = None,
    *,
    levels: int = 0,
    fine: bool = False,
    time_limit: Optional[float] = None,
) -> dict[str, csr_matrix]:
    """SciPy's sparse matrices, by the names that the `operators` stage gives them in its file.

    "coarse/L_V", "coarse/M_V", "coarse/d0", "coarse/curl" and so on are the mesh's own. "subdivision/S_V" and the like
    lead to the given level, and "restricted/M_V" and the like are the inner products from there. With `fine`, there is
    also "fine/...", and with a field "branched/...".
    """
    start = mesh_record(mesh) if field is None else field_record(mesh, field)
    return dict(Result._of(run(start, step("operators", levels=levels, store_fine=fine))).operators)


class HodgeParts(Result):
    """Three fields that add up to one, and are orthogonal. Each is F x 3, or F x N x 3 for N above 1."""

    @property
    def exact(self) -> Reals:
        """The gradient of `exact_potential`."""
        return self["/hodge/exact"]

    @property
    def coexact(self) -> Reals:
        """The part that has the curl."""
        return self["/hodge/coexact"]

    @property
    def harmonic(self) -> Reals:
        """The part with neither curl nor divergence."""
        return self["/hodge/harmonic"]

    @property
    def exact_potential(self) -> Reals:
        """For each vertex; for N above 1, for each vertex of the branched cover."""
        return self["/hodge/exact_potential"]

    @property
    def harmonic_basis(self) -> Reals:
        """Orthonormal harmonic fields, along the first axis."""
        return self["/hodge/harmonic_basis"]


@limited
def hodge(mesh: Mesh, field: Field, *, levels: int = 0, time_limit: Optional[float] = None) -> HodgeParts:
    """Splits a field into its exact, coexact and harmonic parts."""
    steps = step("operators", levels=levels), step("hodge", ["mesh", "operators"])
    return HodgeParts._of(run(field_record(mesh, field), *steps))


class Spectrum(Result):
    """The lowest nonzero eigenvalues of the two halves of the Hodge Laplacian, ascending, with their fields."""

    @property
    def exact_values(self) -> Reals:
        """They are also those of the vertices' Laplacian."""
        return self["/spectrum/exact/values"]

    @property
    def eigenfunctions(self) -> Reals:
        """V x count, for `exact_values`."""
        return self["/spectrum/exact/vectors"]

    @property
    def exact_fields(self) -> Reals:
        """count x F x 3, orthonormal."""
        return self["/spectrum/exact/fields"]

    @property
    def coexact_values(self) -> Reals:
        """Those of the fields without divergence."""
        return self["/spectrum/coexact/values"]

    @property
    def coexact_fields(self) -> Reals:
        """count x F x 3, orthonormal."""
        return self["/spectrum/coexact/fields"]


@limited
def spectrum(mesh: Mesh, count: int = 20, *, levels: int = 0, time_limit: Optional[float] = None) -> Spectrum:
    """The lowest `count` exact and coexact eigenpairs of the Hodge Laplacian."""
    return Spectrum._of(run(mesh_record(mesh), step("operators", levels=levels), step("spectrum", count=count)))


@limited
def convergence(mesh: Mesh, field: Field, *, levels: int = 3, time_limit: Optional[float] = None) -> Result:
    """The paper's errors of the vector Poisson problem for this right-hand side, under "/convergence"."""
    return Result._of(run(field_record(mesh, field), step("convergence", levels=levels)))


@limited
def design_field(mesh: Mesh, constraints: FileOrArray, *, levels: int = 0, time_limit: Optional[float] = None) -> Field:
    """The vector field of least Hodge energy that has the given vectors. They are rows, as for `smoothest_rosy`."""
    record = mesh_record(mesh)
    design = step("design", constraints=constraint_rows(constraints, len(mesh.faces)))
    return Field._of(run(record, step("operators", levels=levels), design))


class Transport(Result):
    """The cheapest way to move one density to another. Its `mesh` is the subdivided one."""

    @property
    def distance(self) -> float:
        """The earth mover's distance, in the mesh's units."""
        return self.metrics["distance"]

    @property
    def flow(self) -> Reals:
        """F x 3, from the source to the target."""
        return self["/field/vectors"][:, 0]


@limited
def earth_movers_distance(
    mesh: Mesh,
    source: FileOrArray,
    target: FileOrArray,
    *,
    levels: int = 0,
    basis: str = "shm",
    eigenfunctions: int = 100,
    tolerance: float = 1e-3,
    iterations: int = 5000,
    time_limit: Optional[float] = None,
) -> Transport:
    """The 1-Wasserstein distance between two densities, each scaled to mass 1 (Solomon et al. 2014).

    A density is a value for each vertex of the mesh or of its subdivision, an expression in x, y, z and r, or a file.
    The `basis` is "shm" for the subdivided functions of the mesh, "spectral" for some `eigenfunctions`, or "full".
    """
    transport = step(
        "emd",
        source=vertex_function("source", source),
        target=vertex_function("target", target),
        basis=basis,
        eigenfunctions=eigenfunctions,
        tolerance=tolerance,
        iterations=iterations,
    )
    return Transport._of(run(mesh_record(mesh), step("operators", levels=levels), transport))


class Advection(Result):
    """A function as a field carries it along. Its `mesh` is the subdivided one."""

    @property
    def times(self) -> Reals:
        """From 0 on, in equal steps."""
        return self["/advection/times"]

    @property
    def values(self) -> Reals:
        """A row for each time, and a column for each vertex."""
        return self["/advection/values"]


@limited
def advect(
    mesh: Mesh,
    field: Field,
    initial: FileOrArray,
    *,
    time: float = 1,
    steps: int = 16,
    levels: int = 0,
    basis: str = "shm",
    eigenfunctions: int = 100,
    time_limit: Optional[float] = None,
) -> Advection:
    """Carries a function along a vector field (Azencot et al. 2013).

    `steps` later times are kept, which does not affect the accuracy. `initial` and `basis` are as for
    `earth_movers_distance`.
    """
    advection = step(
        "advection",
        ["mesh", "operators"],
        initial=vertex_function("initial", initial),
        time=time,
        steps=steps,
        basis=basis,
        eigenfunctions=eigenfunctions,
    )
    return Advection._of(run(field_record(mesh, field), step("operators", levels=levels), advection))
