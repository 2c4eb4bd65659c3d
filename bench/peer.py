"""What the FEniCSx baselines share: Taylor-Hood elements on a periodic mesh, solved by MUMPS. Serial.

It runs on dolfinx 0.5, as in Debian 12, and on 0.11, as on conda-forge.
"""

from collections.abc import Callable
from typing import Any

import basix
import dolfinx
import numpy as np
import ufl
from dolfinx import fem, geometry, mesh
from dolfinx.fem.petsc import assemble_matrix, assemble_vector
from mpi4py import MPI
from numpy.typing import NDArray
from petsc4py import PETSc
from scipy import sparse

Array = NDArray[np.float64]
IS_OLD = not hasattr(fem, "functionspace")
if not IS_OLD:
    import basix.ufl
VERSION = dolfinx.__version__
ON_LINE = 1e-12


def triangles(points: Array, cells: NDArray[np.int64]) -> mesh.Mesh:
    if IS_OLD:
        return mesh.create_mesh(MPI.COMM_SELF, cells, points, ufl.Mesh(ufl.VectorElement("P", "triangle", 1)))
    element = basix.ufl.element("P", "triangle", 1, shape=(2,))
    return mesh.create_mesh(MPI.COMM_SELF, cells=cells, x=points, e=ufl.Mesh(element))


def taylor_hood(grid: mesh.Mesh, degree: int) -> Any:
    degrees = (degree, degree, degree - 1)
    if IS_OLD:
        return fem.FunctionSpace(grid, ufl.MixedElement([ufl.FiniteElement("P", "triangle", d) for d in degrees]))
    return fem.functionspace(grid, basix.ufl.mixed_element([basix.ufl.element("P", "triangle", d) for d in degrees]))


def constrain(solution: fem.Function, walls: Callable[[int, Array, Array], Array]) -> tuple[Any, Array]:
    """On 0 <= x <= 1: a matrix and a vector, such that all unknowns are the vector plus the matrix times the free ones.

    walls(field, x, y) gives u or v on the walls, and NaN elsewhere.
    """
    space, size = solution.function_space, solution.x.array.size
    owner, lift = np.arange(size), np.full(size, np.nan)
    for field in range(3):
        sub, dofs = space.sub(field).collapse()
        dofs, (x, y, _) = np.ravel(dofs), sub.tabulate_dof_coordinates().T
        left, right = np.flatnonzero(x < ON_LINE), np.flatnonzero(x > 1 - ON_LINE)
        owner[dofs[right[np.argsort(y[right])]]] = dofs[left[np.argsort(y[left])]]
        if field == 2:
            lift[dofs[left[0]]] = 0
        else:
            lift[dofs] = walls(field, x, y)
    # `fold` maps the free unknowns to all: x = 1 copies x = 0, and the walls and one pressure are fixed.
    free = np.flatnonzero((owner == np.arange(size)) & np.isnan(lift))
    fold = sparse.csr_matrix((np.ones(size), (np.arange(size), owner)), shape=(size, size))[:, free]
    return fold, np.nan_to_num(lift)


def assemble(form: Any, size: int) -> Any:
    assembled = assemble_matrix(form)
    assembled.assemble()
    return sparse.csr_matrix(assembled.getValuesCSR()[::-1], shape=(size, size))


def folded(full: Any, fold: Any) -> PETSc.Mat:
    reduced = (fold.T @ full @ fold).tocsr()
    reduced.sort_indices()
    return PETSc.Mat().createAIJ(reduced.shape, csr=(reduced.indptr, reduced.indices, reduced.data))


def mumps(matrix: PETSc.Mat, kind: str, steps: int, load: Array) -> Array:
    """A solve, and steps - 1 refinements."""
    PETSc.Options().insertString("-mat_mumps_icntl_14 100")
    solver = PETSc.KSP().create()
    solver.setOperators(matrix)
    solver.setType("richardson")
    solver.setTolerances(rtol=0, max_it=steps)
    solver.getPC().setType(kind)
    solver.getPC().setFactorSolverType("mumps")
    unknowns, right_side = matrix.createVecs()
    right_side.array[:] = load
    solver.solve(right_side, unknowns)
    return np.array(unknowns.array)


def solve(stokes: Any, solution: fem.Function, walls: Callable[[int, Array, Array], Array]) -> int:
    """Returns the number of unknowns."""
    fold, lift = constrain(solution, walls)
    full = assemble(stokes, lift.size)
    matrix = folded(full, fold)
    matrix.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    solution.x.array[:] = lift + fold @ mumps(matrix, "cholesky", 2, -fold.T @ (full @ lift))
    return int(fold.shape[1])


def newton_step(jacobian: Any, residual: Any, fold: Any, solution: fem.Function) -> float:
    """Returns the step's size, over the solution's."""
    matrix = folded(assemble(jacobian, solution.x.array.size), fold)
    step = fold @ mumps(matrix, "lu", 1, -fold.T @ assemble_vector(residual).array)
    solution.x.array[:] += step
    return float(np.linalg.norm(step) / np.linalg.norm(solution.x.array))


def probe(grid: mesh.Mesh, degree: int, fields: list[Any], points: Array) -> Array:
    """The fields at the points, as [point][field]."""
    where = np.column_stack([points, np.zeros(len(points))])
    if IS_OLD:
        near = geometry.compute_collisions(geometry.BoundingBoxTree(grid, 2), where)
    else:
        near = geometry.compute_collisions_points(geometry.bb_tree(grid, 2), where)
    inside = geometry.compute_colliding_cells(grid, near, where)
    cells = np.array([inside.links(i)[0] for i in range(len(where))], dtype=np.int32)
    broken = fem.Function((fem.FunctionSpace if IS_OLD else fem.functionspace)(grid, ("DG", degree + 2)))
    nodes = broken.function_space.element.interpolation_points
    values = []
    for field in fields:
        broken.interpolate(fem.Expression(field, nodes() if callable(nodes) else nodes))
        values.append(broken.eval(where, cells)[:, 0])
    return np.array(values).T
