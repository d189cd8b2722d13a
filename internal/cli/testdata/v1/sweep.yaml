name: sweep
system:
  type: consecutive
  sense: G
  combine: all-below
  n: 5
  k: [3, 2]
  d: 0
  max_gap: 1
  circular: false
components:
  file: components.csv
compute: [counts, bounds, classical-bounds, betti, importance]
sweep:
  - system.d: {from: 0, to: 1, step: 1}
  - system.k: [[3, 2], [6, 2]]
    system.circular: [false, true]
