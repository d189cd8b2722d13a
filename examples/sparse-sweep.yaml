# How a consecutive 5-out-of-15 system gains as wider gaps are allowed in the run, with
# poor, middling and good components (Pascual-Ortigosa and Sáenz-de-Cabezón 2021, Figure 2).
#
#   mvrel run examples/sparse-sweep.yaml --plot sparse-sweep.svg
name: consecutive 5-out-of-15 with gaps up to d
system:
  type: consecutive
  n: 15
  k: 5
components:
  repeat: true      # two values of p alternate along the line
sweep:
  - components.p: [[0.8, 0.7], [0.5, 0.4], [0.3, 0.2]]
  - system.d: {from: 0, to: 10, step: 1}
