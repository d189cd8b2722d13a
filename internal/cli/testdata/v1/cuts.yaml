name: bridge by its cuts
system:
  type: cuts
  n: 5
  vectors:
    - [[0, 0, 1, 1, 1], [1, 1, 1, 0, 0], [0, 1, 0, 1, 0], [1, 0, 0, 0, 1]]
components: {q: 0.1}
compute: [counts]
