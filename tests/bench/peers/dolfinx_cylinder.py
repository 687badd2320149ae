"""Flow past a cylinder in DOLFINx 0.5 (Debian: python3-dolfinx python3-meshio), as a speed baseline.

usage: /usr/bin/python3 dolfinx_cylinder.py MESH.msh psav|ipcs DT STEPS

psav: second-order P-SAV on P2-P1, factorised once by MUMPS (the best a DOLFINx user would write).
ipcs: semi-implicit incremental projection with Krylov solvers (what DOLFINx users usually run).
Prints one JSON line: set-up seconds, milliseconds per step, and the final kinetic energy.
"""
import json
import sys
import time
from typing import Any, Iterator, Sequence

import meshio
import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc
from ufl import div, dot, dx, grad, inner

path, method, dt, steps = sys.argv[1], sys.argv[2], float(sys.argv[3]), int(sys.argv[4])
nu, eps, grad_div, reversion, height = 1e-3, 1e-5, 1e-2, 1e3, 0.41
source = meshio.read(path, file_format="gmsh")
dim, kind = next((3 if name.startswith("tetra") else 2, name)
                 for name in ("tetra", "tetra10", "triangle") if name in source.cells_dict)
cell = ufl.tetrahedron if dim == 3 else ufl.triangle
vertices, corners = np.unique(source.cells_dict[kind][:, :dim + 1], return_inverse=True)
cells, points = corners.reshape(-1, dim + 1).astype(np.int64), source.points[vertices, :dim]
length = points[:, 0].max()
if MPI.COMM_WORLD.rank:
    cells, points = cells[:0], points[:0]
domain = mesh.create_mesh(MPI.COMM_WORLD, cells, points, ufl.Mesh(ufl.VectorElement("Lagrange", cell, 1)))
P2, P1 = ufl.VectorElement("Lagrange", cell, 2), ufl.FiniteElement("Lagrange", cell, 1)
V, Q = fem.FunctionSpace(domain, P2), fem.FunctionSpace(domain, P1)
boundary = mesh.locate_entities_boundary(domain, dim - 1, lambda x: x[0] > -1)
outlet = mesh.locate_entities_boundary(domain, dim - 1, lambda x: np.isclose(x[0], length))
fixed = np.setdiff1d(boundary, outlet)


def inflow(x: np.ndarray) -> np.ndarray:
    bump = 4 * x[1:dim] * (height - x[1:dim]) / height**2
    return np.vstack([(1.5 if dim == 2 else 0.45) * bump.prod(0) * np.isclose(x[0], 0), 0 * bump])


def solver(matrix: PETSc.Mat, method: str, preconditioner: str) -> PETSc.KSP:
    matrix.assemble()
    ksp = PETSc.KSP().create(domain.comm)
    ksp.setOperators(matrix)
    ksp.setType(method)
    ksp.getPC().setType(preconditioner)
    if method == "preonly":
        ksp.getPC().setFactorSolverType("mumps")
    return ksp


def load(form: Any, operator: Any = None, bcs: Sequence[Any] = ()) -> PETSc.Vec:
    b = petsc.assemble_vector(form)
    if operator:
        petsc.apply_lifting(b, [operator], [bcs])
    b.ghostUpdate(addv=PETSc.InsertMode.ADD, mode=PETSc.ScatterMode.REVERSE)
    petsc.set_bc(b, list(bcs), scale=1.0 if operator else 0.0)
    return b


def psav() -> Iterator[Any]:
    W = fem.FunctionSpace(domain, P2 * P1)
    g = fem.Function(W.sub(0).collapse()[0])
    g.interpolate(inflow)
    bcs = [fem.dirichletbc(g, fem.locate_dofs_topological((W.sub(0), g.function_space), dim - 1, fixed), W.sub(0))]
    (u, p), (v, r), h = ufl.TrialFunctions(W), ufl.TestFunctions(W), dt / 2
    now, old, guess, w1, w2 = (fem.Function(W) for _ in range(5))
    un, ue = ufl.split(now)[0], ufl.split(guess)[0]
    a = fem.form((dot(u, v) / h + nu * inner(grad(u), grad(v)) + grad_div * div(u) * div(v)
                  - p * div(v) - r * div(u) - eps * p * r) * dx)
    inertia, convection = fem.form(dot(un, v) / h * dx), fem.form(-dot(grad(ue) * ue + div(ue) * ue, v) * dx)
    ksp = solver(petsc.assemble_matrix(a, bcs), "preonly", "cholesky")
    ksp.solve(load(inertia, a, bcs), now.vector)
    now.x.scatter_forward()
    old.x.array[:], q = now.x.array, 1.0
    while True:
        yield un
        guess.x.array[:] = 1.5 * now.x.array - 0.5 * old.x.array
        b2 = load(convection, None, bcs)
        ksp.solve(load(inertia, a, bcs), w1.vector)
        ksp.solve(b2, w2.vector)
        w1.x.scatter_forward()
        w2.x.scatter_forward()
        mid = (q + h * (reversion - b2.dot(w1.vector) + b2.dot(guess.vector))) / (1 + h * (reversion + b2.dot(w2.vector)))
        old.x.array[:], q = now.x.array, 2 * mid - q
        now.x.array[:] = 2 * (w1.x.array + mid * w2.x.array) - now.x.array


def ipcs() -> Iterator[Any]:
    g, now, old, star, pn, phi = (fem.Function(S) for S in (V, V, V, V, Q, Q))
    g.interpolate(inflow)
    bcu = [fem.dirichletbc(g, fem.locate_dofs_topological(V, dim - 1, fixed))]
    bcp = [fem.dirichletbc(PETSc.ScalarType(0), fem.locate_dofs_topological(Q, dim - 1, outlet), Q)]
    u, v, p, r = ufl.TrialFunction(V), ufl.TestFunction(V), ufl.TrialFunction(Q), ufl.TestFunction(Q)
    mid = (u + now) / 2
    F = (dot(u - now, v) / dt + dot(grad(mid) * (1.5 * now - 0.5 * old), v) + nu * inner(grad(mid), grad(v)) - pn * div(v)) * dx
    a1, a2, a3 = fem.form([ufl.lhs(F), dot(grad(p), grad(r)) * dx, dot(u, v) * dx])
    l1, l2, l3 = fem.form([ufl.rhs(F), -div(star) * r / dt * dx, dot(star - dt * grad(phi), v) * dx])
    A1 = petsc.assemble_matrix(a1, bcu)
    k1 = solver(A1, "bcgs", "jacobi")
    k2, k3 = solver(petsc.assemble_matrix(a2, bcp), "minres", "hypre"), solver(petsc.assemble_matrix(a3), "cg", "sor")
    while True:
        yield now
        A1.zeroEntries()
        petsc.assemble_matrix(A1, a1, bcu).assemble()
        k1.solve(load(l1, a1, bcu), star.vector)
        star.x.scatter_forward()
        k2.solve(load(l2, a2, bcp), phi.vector)
        phi.x.scatter_forward()
        pn.x.array[:] += phi.x.array
        old.x.array[:] = now.x.array
        k3.solve(load(l3), now.vector)
        now.x.scatter_forward()


start = time.perf_counter()
states = {"psav": psav, "ipcs": ipcs}[method]()
velocity = next(states)
ready = time.perf_counter()
for _ in range(steps):
    next(states)
done = time.perf_counter()
energy = domain.comm.allreduce(fem.assemble_scalar(fem.form(dot(velocity, velocity) / 2 * dx)))
if domain.comm.rank == 0:
    print(json.dumps({"peer": f"dolfinx-{method}", "ranks": domain.comm.size, "setup_s": round(ready - start, 3),
                      "ms_per_step": round(1e3 * (done - ready) / steps, 3), "kinetic_energy": energy}))
