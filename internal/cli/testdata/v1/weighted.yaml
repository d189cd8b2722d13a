name: weighted
system:
  type: weighted
  model: II
  n: 4
  k: [0.8, 1.4]
  weights: [0, 0.1, 0.7]
components:
  mixture:
    - {weight: 3/4, pmf: [[1, 2, 7], [1, 1, 2]], repeat: true, normalize: true}
    - {weight: 1/4, pmf: [0.3, 0.3, 0.4]}
