# A sparse consecutive system with four levels
# (Pascual-Ortigosa and Sáenz-de-Cabezón 2021, Example 11).
#
#   mvrel run examples/sparse-15.yaml
name: sparse-15
system:
  type: consecutive
  n: 15
  k: [2, 5, 7, 9]   # level j needs a run of k_j components in state j or above
  d: 3              # with at most 3 others between neighbours of the run
components:
  pmf:              # P(state = 0), P(state = 1), ...
    - [0.10, 0.15, 0.20, 0.25, 0.30]
    - [0.05, 0.15, 0.20, 0.25, 0.35]
  repeat: true      # the two rows alternate along the line
compute: [counts, bounds]
