"""Steady flow past a cylinder at Re 20 by Newton's method in DOLFINx 0.5 with MUMPS, as a speed baseline.

usage: /usr/bin/python3 dolfinx_steady.py MESH.msh

It poses DFG 2D-1 on a 2D mesh and 3D-1Z on a 3D one, and starts from rest.
Prints one JSON line: the seconds without reading the mesh or compiling forms, the iterations, and the kinetic energy.
"""
import json
import sys
import time

import meshio
import numpy as np
import ufl
from dolfinx import fem, mesh, nls
from dolfinx.fem import petsc
from mpi4py import MPI
from ufl import div, dot, dx, grad, inner

nu, grad_div, height = 1e-3, 1e-3, 0.41
source = meshio.read(sys.argv[1], file_format="gmsh")
dim, kind = (3, "tetra") if "tetra" in source.cells_dict else (2, "triangle")
cell = ufl.tetrahedron if dim == 3 else ufl.triangle
cells, points = source.cells_dict[kind].astype(np.int64), source.points[:, :dim]
length = points[:, 0].max()
if MPI.COMM_WORLD.rank:
    cells, points = cells[:0], points[:0]
domain = mesh.create_mesh(MPI.COMM_WORLD, cells, points, ufl.Mesh(ufl.VectorElement("Lagrange", cell, 1)))
W = fem.FunctionSpace(domain, ufl.VectorElement("Lagrange", cell, 2) * ufl.FiniteElement("Lagrange", cell, 1))
boundary = mesh.locate_entities_boundary(domain, dim - 1, lambda x: x[0] > -1)
fixed = np.setdiff1d(boundary, mesh.locate_entities_boundary(domain, dim - 1, lambda x: np.isclose(x[0], length)))


def inflow(x: np.ndarray) -> np.ndarray:
    bump = 4 * x[1:dim] * (height - x[1:dim]) / height**2
    return np.vstack([(0.3 if dim == 2 else 0.45) * bump.prod(0) * np.isclose(x[0], 0), 0 * bump])


g, flow = fem.Function(W.sub(0).collapse()[0]), fem.Function(W)
g.interpolate(inflow)
bcs = [fem.dirichletbc(g, fem.locate_dofs_topological((W.sub(0), g.function_space), dim - 1, fixed), W.sub(0))]
(u, p), (v, r) = ufl.split(flow), ufl.TestFunctions(W)
residual = (dot(grad(u) * u + div(u) * u, v) + nu * inner(grad(u), grad(v)) + grad_div * div(u) * div(v)
            - p * div(v) - r * div(u)) * dx
problem = petsc.NonlinearProblem(residual, flow, bcs)

start = time.perf_counter()
newton = nls.petsc.NewtonSolver(domain.comm, problem)
newton.rtol = 1e-8
newton.krylov_solver.setType("preonly")
newton.krylov_solver.getPC().setType("lu")
newton.krylov_solver.getPC().setFactorSolverType("mumps")
iterations, _ = newton.solve(flow)
seconds = time.perf_counter() - start
energy = domain.comm.allreduce(fem.assemble_scalar(fem.form(dot(u, u) / 2 * dx)))
if domain.comm.rank == 0:
    print(json.dumps({"peer": "dolfinx-newton", "ranks": domain.comm.size, "seconds": round(seconds, 3),
                      "iterations": iterations, "kinetic_energy": energy}))
