defaults: {orders: [0, 2], eps: 0.2}
cases:
  - {name: sine, a: 0.5, eps: [0.1, 0.2], digits: 4}
  - {name: formula, gap: -d*cos(2*pi*x)+0.75, set: d=0.25, v0: 1.5, v1: 0, across: 8, method: direct}
  - {name: measured, profile: profile.csv, digits: 3}
  - {name: meshed, a: 0.5, mesh: mesh.msh}
