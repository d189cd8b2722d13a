# The systems of sparse-sweep.yaml, with all the gaps of a run together held to d/2,
# rounded down, or to 2d (Pascual-Ortigosa and Sáenz-de-Cabezón 2021, Figure 3).
#
#   mvrel run examples/max-gap-sweep.yaml --plot max-gap-sweep.svg
name: consecutive 5-out-of-15 with a total gap of d/2 or 2d
system:
  type: consecutive
  n: 15
  k: 5
components:
  repeat: true
sweep:
  - components.p: [[0.8, 0.7], [0.5, 0.4], [0.3, 0.2]]
  # The paths of one axis advance together. Each pass over d draws a line.
  - system.d:       [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10,   0, 1, 2, 3, 4,  5,  6,  7,  8,  9, 10]
    system.max_gap: [0, 0, 1, 1, 2, 2, 3, 3, 4, 4,  5,   0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20]
