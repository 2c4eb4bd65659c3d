"""What the two FEniCSx baselines share: Taylor-Hood elements on a periodic mesh, solved by MUMPS. Serial.

It runs on dolfinx 0.5, as in Debian 12, and on 0.11, as on conda-forge.
"""

from collections.abc import Callable
from typing import Any

import basix
import dolfinx
import numpy as np
import ufl
from dolfinx import fem, geometry, mesh
from dolfinx.fem.petsc import assemble_matrix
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


def solve(stokes: Any, solution: fem.Function, walls: Callable[[int, Array, Array], Array]) -> int:
    """Solves on 0 <= x <= 1, and returns the number of unknowns.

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
    lift = np.nan_to_num(lift)

    assembled = assemble_matrix(stokes)
    assembled.assemble()
    full = sparse.csr_matrix(assembled.getValuesCSR()[::-1], shape=(size, size))
    reduced = (fold.T @ full @ fold).tocsr()
    reduced.sort_indices()
    matrix = PETSc.Mat().createAIJ(reduced.shape, csr=(reduced.indptr, reduced.indices, reduced.data))
    matrix.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    PETSc.Options().insertString("-mat_mumps_icntl_14 100")
    solver = PETSc.KSP().create()
    solver.setOperators(matrix)
    solver.setType("richardson")  # two steps: the solve, then one refinement
    solver.setTolerances(rtol=0, max_it=2)
    solver.getPC().setType("cholesky")
    solver.getPC().setFactorSolverType("mumps")
    unknowns, load = matrix.createVecs()
    load.array[:] = -fold.T @ (full @ lift)
    solver.solve(load, unknowns)
    solution.x.array[:] = lift + fold @ unknowns.array
    return int(free.size)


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
