"""The deck's finite element space on the distributed mesh, and solves with its Laplacian."""

from collections.abc import Callable
from typing import Any

import basix
import basix.ufl
import numpy as np
import ufl
from dolfinx import cpp, fem, la, mesh
from petsc4py import PETSc

from footbridge.arrays import Flags, Floats, Ints
from footbridge.errors import FootbridgeError
from footbridge.fem.forms import compile_forms
from footbridge.parallel.communicator import Communicator

# By number of corners: the cell, its degree and Basix's order of our anticlockwise corners.
# Either element has the exact gradient at the centroids of a straight deck.
ELEMENTS = {3: ("triangle", 2, [0, 1, 2]), 4: ("quadrilateral", 1, [0, 1, 3, 2])}


class DeckSpace:
    """Continuous functions on the deck. Vectors of nodal values include ghosts."""

    def __init__(self, mpi: Communicator, points: Floats, cells: Ints):
        """Each rank gives its own `cells`; only the root need give the `points`."""
        shape, degree, order = ELEMENTS[cells.shape[1]]
        geometry = basix.ufl.element("Lagrange", shape, 1, shape=(2,))
        stay = cpp.graph.AdjacencyList_int32(np.full((len(cells), 1), mpi.rank, np.int32))
        keep = (lambda *_: stay) if mpi.size > 1 else None
        self._mesh = _create_mesh(mpi, cells[:, order], geometry, points, keep)
        self._space = fem.functionspace(self._mesh, ("Lagrange", degree))
        self._geometry, self._order = geometry.basix_element, order
        self._element = self._space.element.basix_element
        self.mpi = mpi

        first = sum(mpi.comm.allgather(len(cells))[: mpi.rank])
        self._position = np.argsort(self._mesh.topology.original_cell_index - first)
        self._dofs = self._space.dofmap.list[self._position]
        self._map = self._space.dofmap.index_map
        self.owned = self._map.size_local
        self.places = self._space.tabulate_dof_coordinates()[:, :2]

        u, v = ufl.TrialFunction(self._space), ufl.TestFunction(self._space)
        with mpi.together():
            laplacian, volume = compile_forms(
                ufl.inner(ufl.grad(u), ufl.grad(v)) * ufl.dx, v * ufl.dx
            )
        self._matrix = _assembled(laplacian)
        self._system = self._matrix.copy()  # with the rows of fixed nodes replaced
        self._ksp = _cholesky(self._system)
        self.volumes = self.summed(fem.assemble_vector(volume).array)  # ∫φ_i, m²

    def weigh(self, conductivity: Floats, source: Floats) -> Floats:
        """Make the Laplacian ∇·(k∇u), and return ∫f φ_i. Both k and f are given by cell."""
        constants = fem.functionspace(self._mesh, ("DG", 0))
        k, f = fem.Function(constants), fem.Function(constants)
        dofs = constants.dofmap.list[self._position, 0]
        k.x.array[dofs], f.x.array[dofs] = conductivity, source
        u, v = ufl.TrialFunction(self._space), ufl.TestFunction(self._space)
        with self.mpi.together():
            laplacian, load = compile_forms(
                k * ufl.inner(ufl.grad(u), ufl.grad(v)) * ufl.dx, f * v * ufl.dx
            )
        self._matrix.destroy()
        self._matrix = _assembled(laplacian)
        return self.summed(fem.assemble_vector(load).array)

    def along_edges(self, cell: Ints, side: Ints) -> Floats:
        """∫φ_i over the given edges of this rank's cells, m."""
        dofs = self.edge_dofs(cell, side)
        length = np.linalg.norm(self.places[dofs[:, 0]] - self.places[dofs[:, 1]], axis=1)
        weights = np.outer(length, [1 / 6, 1 / 6, 2 / 3] if dofs.shape[1] == 3 else [0.5, 0.5])
        sums = np.bincount(dofs.ravel(), weights.ravel(), minlength=len(self.places))
        return self.summed(sums.astype(float))

    def edge_dofs(self, cell: Ints, side: Ints) -> Ints:
        """The nodes on the given edges of this rank's cells, one row to an edge."""
        edges = [sorted(edge) for edge in basix.topology(self._element.cell_type)[1]]
        ours = zip(self._order, np.roll(self._order, -1), strict=True)
        closures = self._element.entity_closure_dofs[1]
        local = np.array([closures[edges.index(sorted(pair))] for pair in ours])
        return self._dofs[cell[:, None], local[side]]

    def summed(self, values: Floats) -> Floats:
        """Add up the parts that ranks hold of shared nodes."""
        vector = la.vector(self._map)
        vector.array[:] = values
        vector.scatter_reverse(la.InsertMode.add)
        vector.scatter_forward()
        return np.array(vector.array)

    def averaged(self, dofs: Ints, values: Floats) -> Floats:
        """At each node the mean of the `values` that any rank gives it; NaN where none does."""
        size, weights = len(self.places), np.broadcast_to(values, dofs.shape).ravel()
        total = self.summed(np.bincount(dofs.ravel(), weights, minlength=size).astype(float))
        count = self.summed(np.bincount(dofs.ravel(), minlength=size).astype(float))
        return total / np.where(count > 0, count, np.nan)

    def stiffness(self, values: Floats) -> Floats:
        """∫∇u·∇φ_i."""
        given, product = self._matrix.createVecs()
        given.array[:] = values[: self.owned]
        self._matrix.mult(given, product)
        return self._with_ghosts(product)

    def solver(self, fixed: Flags) -> Callable[[Floats, Floats], Floats]:
        """`solve(load, values)`: u with ∫∇u·∇φ_i = load_i, and u = values at the `fixed` nodes.

        It holds until the next solver is asked for.
        """
        # The pattern never changes, so the solver orders the unknowns only once.
        matrix, ksp = self._system, self._ksp
        self._matrix.copy(matrix, PETSc.Mat.Structure.SAME_NONZERO_PATTERN)
        rows = np.flatnonzero(fixed[: self.owned]) + self._map.local_range[0]
        matrix.zeroRowsColumns(rows.astype(PETSc.IntType))
        if ksp.getPC().getType() != "cholesky":
            ksp.getPC().reset()  # multigrid's levels depend on which nodes are fixed
            ksp.setOperators(matrix)

        def solve(load: Floats, values: Floats) -> Floats:
            known = np.where(fixed, values, 0.0)
            solution, right = matrix.createVecs()
            right.array[:] = np.where(fixed, known, load - self.stiffness(known))[: self.owned]
            ksp.solve(right, solution)
            if reason := int(-self.mpi.max([-min(ksp.getConvergedReason(), 0)])[0]):
                raise FootbridgeError(
                    f"PETSc could not solve for the walking field (reason {reason}). "
                    "The mesh may have degenerate cells, or memory ran out."
                )
            return self._with_ghosts(solution)

        return solve

    def at_centres(self, values: Floats, corners: Floats) -> tuple[Floats, Floats]:
        """A function's value and gradient at the middle of each cell."""
        middle = basix.geometry(self._element.cell_type).mean(axis=0, keepdims=True)
        nodal = values[self._dofs]
        table = self._element.tabulate(1, middle)[:, 0, :, 0]
        shape = self._geometry.tabulate(1, middle)[1:, 0, :, 0]
        # The Jacobian's rows are (a, b) and (c, d).
        (a, c), (b, d) = (shape @ (xy[self._order] - xy[0]) for xy in corners.T)
        first, second = table[1:] @ (nodal - nodal[:, :1]).T
        gradient = np.stack([d * first - b * second, a * second - c * first], axis=1)
        return nodal @ table[0], gradient / (a * d - b * c)[:, None]

    def close(self) -> None:
        """Free the matrices now: PETSc defers what the garbage collector frees."""
        for each in (self._ksp, self._system, self._matrix):
            each.destroy()

    def _with_ghosts(self, vector: Any) -> Floats:
        values = np.zeros(len(self.places))
        values[: self.owned] = vector.array_r
        return self.summed(values)


def _create_mesh(mpi: Communicator, cells: Ints, geometry: Any, points: Floats, keep: Any) -> Any:
    """As `mesh.create_mesh`, whose binding first converts each row of `cells`, in vain."""
    element = fem.coordinate_element(geometry.basix_element)._cpp_object
    flat, points = cells.astype(np.int64).ravel(), np.ascontiguousarray(points, float)
    made = cpp.mesh.create_mesh(mpi.comm, [flat], [element], points, keep, 2)
    return mesh.Mesh(made, ufl.Mesh(geometry))


def _assembled(form: Any) -> Any:
    """The form's PETSc matrix. `dolfinx.fem.petsc` does the same, but parses C as it loads."""
    matrix = cpp.fem.petsc.create_matrix(form._cpp_object, None)
    packed = fem.pack_constants(form), fem.pack_coefficients(form)
    cpp.fem.petsc.assemble_matrix(matrix, form._cpp_object, *packed, [])
    matrix.assemble()
    return matrix


def _cholesky(matrix: Any) -> Any:
    """A direct solver where PETSc has one for these ranks, else multigrid to round-off."""
    matrix.setOption(PETSc.Mat.Option.SPD, True)
    ksp = PETSc.KSP().create(matrix.comm)
    ksp.setOperators(matrix)
    if PETSc.Sys.hasExternalPackage("mumps"):
        ksp.setType("preonly")
        ksp.getPC().setType("cholesky")
        ksp.getPC().setFactorSolverType("mumps")
        ksp.getPC().setFactorSetUpSolverType()
        # Minimum fill: on a long, narrow deck nested dissection takes twice the time for no gain.
        ksp.getPC().getFactorMatrix().setMumpsIcntl(7, 2)
    else:
        ksp.setType("cg")
        ksp.getPC().setType("gamg")
        ksp.setTolerances(rtol=1e-14, max_it=2000)
    ksp.setOptionsPrefix("footbridge_")
    ksp.setFromOptions()
    return ksp
