#!/usr/bin/python3
"""The baseline for a wall with corners: Taylor-Hood elements in FEniCSx, on a mesh that is graded beforehand.

The channel is a rectangular pocket: h = 1/2 for 1/4 < x < 3/4 and 1 elsewhere, eps = 1/4, and a lower wall of speed 1.
Prints one JSON line with Q, the mean shear on the lower wall, u, v and p at the given points, and the seconds spent on
mesh, assembly and solve (not on start-up, form compilation or probing).
"""
import argparse
import itertools
import json
import time

import numpy as np
import peer
import ufl
from dolfinx import fem

EPS, STEP, CORNERS = 0.25, 0.5, (0.25, 0.75)
parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("degree", type=int)
parser.add_argument("layers", type=int, help="rings of cells round each corner that sticks into the fluid")
parser.add_argument("ratio", type=float, help="of the sizes of successive rings")
parser.add_argument("--along", type=int, default=16, help="cells along the period, a multiple of 4")
parser.add_argument("--across", type=int, default=2, help="cells across the narrow part")
parser.add_argument("--points", type=json.loads, default=[], help="[[x, y], ...]")
args = parser.parse_args()
Point = tuple[float, float]


def rings(corner: Point, a: Point, b: Point) -> list[list[Point]]:
    """Cuts a triangle into layers that shrink toward its corner."""
    def shrunk(point: Point, layer: int) -> Point:
        scale = args.ratio**layer
        return corner[0] + scale * (point[0] - corner[0]), corner[1] + scale * (point[1] - corner[1])

    cells = [[corner, shrunk(a, args.layers), shrunk(b, args.layers)]]
    for k in range(args.layers):
        cells += [[shrunk(a, k), shrunk(b, k), shrunk(a, k + 1)], [shrunk(b, k), shrunk(b, k + 1), shrunk(a, k + 1)]]
    return cells


def graded_cells() -> list[list[Point]]:
    cells: list[list[Point]] = []
    for i, j in itertools.product(range(args.along), range(2 * args.across)):
        square = [((i + di) / args.along, (j + dj) * STEP / args.across) for di, dj in ((0, 0), (1, 0), (1, 1), (0, 1))]
        if j >= args.across and CORNERS[0] <= square[0][0] < CORNERS[1]:
            continue
        at = [k for k, (x, y) in enumerate(square) if x in CORNERS and y == STEP]
        first, a, b, c = square[at[0]:] + square[:at[0]] if at else square
        cells += rings(first, a, b) + rings(first, b, c) if at else [[first, a, b], [first, b, c]]
    return cells


def walls(field: int, x: peer.Array, y: peer.Array) -> peer.Array:
    on_step = (y > STEP - peer.ON_LINE) & (np.abs(x - 0.5) < 0.25 + peer.ON_LINE)
    return np.select([y < peer.ON_LINE, on_step | (y > 1 - peer.ON_LINE)], [0 if field else 1, 0], np.nan)


start = time.perf_counter()
points, cells = np.unique(np.round(graded_cells(), 14).reshape(-1, 2), axis=0, return_inverse=True)
grid = peer.triangles(points, cells.reshape(-1, 3).astype(np.int64))
space = peer.taylor_hood(grid, args.degree)
(u, v, p), (tu, tv, tp) = ufl.TrialFunctions(space), ufl.TestFunctions(space)
solution = fem.Function(space)
su, sv, sp = ufl.split(solution)
compiling = time.perf_counter()
energy = sum(weight * (EPS**2 * f.dx(0) * g.dx(0) + f.dx(1) * g.dx(1)) for weight, f, g in ((1, u, tu), (EPS**2, v, tv)))
stokes = fem.form((energy - p * (tu.dx(0) + tv.dx(1)) - tp * (u.dx(0) + v.dx(1))) * ufl.dx)
# The work of the lower wall is the dissipation, which converges faster than the shear itself.
flux, p_total, work = (fem.form(f * ufl.dx) for f in (
    su, sp, EPS**2 * su.dx(0)**2 + su.dx(1)**2 + EPS**4 * sv.dx(0)**2 + EPS**2 * sv.dx(1)**2))
start += time.perf_counter() - compiling

report = {"version": peer.VERSION, "unknowns": peer.solve(stokes, solution, walls), "Q": fem.assemble_scalar(flux),
          "shear_bottom": -fem.assemble_scalar(work)}
mean_p = fem.assemble_scalar(p_total) / (1 - STEP * (CORNERS[1] - CORNERS[0]))
report["seconds"] = time.perf_counter() - start
if args.points:
    report["probes"] = (peer.probe(grid, args.degree, [su, sv, sp], np.array(args.points)) - [0, 0, mean_p]).tolist()
print(json.dumps(report))
