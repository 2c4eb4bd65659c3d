# thingap batch cases.yaml
eps: 0.02:0.1:4
orders: [0, 2, 4]
cases:
  - {name: wide, a: 0.5}
  - {name: narrow, a: 0.1, v0: 1, v1: 0}
  - name: two waves
    gap: 0.6 + 0.25*cos(2*pi*x) + 0.1*sin(4*pi*x)
    eps: [0.02, 0.05]
