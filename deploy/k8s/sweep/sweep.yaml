# A sparse consecutive system, for every length and gap of a grid.
name: length-and-gap
system:
  type: consecutive
  n: 15
  k: [2, 5, 7, 9]
  d: 3
components:
  pmf:
    - [0.10, 0.15, 0.20, 0.25, 0.30]
    - [0.05, 0.15, 0.20, 0.25, 0.35]
  repeat: true
sweep:
  - system.d: [1, 2, 3]
  - system.n: {from: 10, to: 50, step: 1}
