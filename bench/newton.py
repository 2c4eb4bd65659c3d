#!/usr/bin/python3
"""The baseline for inertia: Newton's method with Taylor-Hood elements in FEniCSx, solved by MUMPS.

Solves wavy_slider of tests/reference/inertia.json on the unit square, as taylor_hood.py does its gap. It starts from
Stokes flow, and takes re in one step. Prints one JSON line, with the fields at the points of a file with the columns x,s.
"""
import argparse
import json
import time

import numpy as np
import peer
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI

EPS = 0.2
# Convergence is quadratic, so after a step of this size the error is far below 1e-6.
LAST_STEP = 2e-4
parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("re", type=float)
parser.add_argument("degree", type=int)
parser.add_argument("across", type=int)
parser.add_argument("along", type=int)
parser.add_argument("points")
args = parser.parse_args()

start = time.perf_counter()
fine = np.linspace(0, 1, 2001)
arc = np.concatenate([[0], np.cumsum((1 - 0.5 * np.cos(np.pi * (fine[1:] + fine[:-1])))**-0.5)])
grid = mesh.create_unit_square(MPI.COMM_SELF, args.along, args.across)
grid.geometry.x[:, 0] = np.interp(grid.geometry.x[:, 0], arc / arc[-1], fine)
space = peer.taylor_hood(grid, args.degree)

re = fem.Constant(grid, 0.0)
x, s = ufl.SpatialCoordinate(grid)
h, hx = 1 - 0.5 * ufl.cos(2 * np.pi * x), np.pi * ufl.sin(2 * np.pi * x)
dX = ufl.dx(metadata={"quadrature_degree": 2 * args.degree + 2})


def ddx(f: ufl.core.expr.Expr) -> ufl.core.expr.Expr:
    return f.dx(0) - s * hx / h * f.dx(1)


def ddy(f: ufl.core.expr.Expr) -> ufl.core.expr.Expr:
    return f.dx(1) / h


def momentum(f: ufl.core.expr.Expr, test: ufl.core.expr.Expr) -> ufl.core.expr.Expr:
    return EPS**2 * ddx(f) * ddx(test) + ddy(f) * ddy(test) + re * EPS * (u * ddx(f) + v * ddy(f)) * test


solution = fem.Function(space)
(u, v, p), (tu, tv, tp) = ufl.split(solution), ufl.TestFunctions(space)
compiling = time.perf_counter()
equations = (momentum(u, tu) + EPS**2 * momentum(v, tv) - p * (ddx(tu) + ddy(tv)) - tp * (ddx(u) + ddy(v))) * h * dX
residual, jacobian = fem.form(equations), fem.form(ufl.derivative(equations, solution))
flux, p_total = fem.form(u * h * dX), fem.form(p * h * dX)
start += time.perf_counter() - compiling


def walls(field: int, _: peer.Array, ps: peer.Array) -> peer.Array:
    return np.select([ps < peer.ON_LINE, ps > 1 - peer.ON_LINE], [0.0 if field else 1.0, 0.0], np.nan)


fold, solution.x.array[:] = peer.constrain(solution, walls)
peer.newton_step(jacobian, residual, fold, solution)
re.value, steps = args.re, 1
while peer.newton_step(jacobian, residual, fold, solution) > LAST_STEP:
    steps += 1
report = {"version": peer.VERSION, "unknowns": fold.shape[1], "steps": steps, "Q": fem.assemble_scalar(flux),
          "seconds": time.perf_counter() - start}
mean = fem.Constant(grid, fem.assemble_scalar(p_total))
values = peer.probe(grid, args.degree, [u, v, EPS**2 * ddx(v) - ddy(u), p - mean],
                    np.loadtxt(args.points, delimiter=",", skiprows=1)[:, :2])
print(json.dumps({**report, "fields": dict(zip(("u", "v", "omega", "p"), values.T.tolist()))}))
