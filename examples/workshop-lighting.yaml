# Ten bulbs hang in a row, each dead (0), dim (1) or bright (2). Light spills over
# one weak bulb, but not over two. Some work can go on under 3 bulbs that are at
# least dim, and all work under 5 bright ones.
# The system is Example 10 of Pascual-Ortigosa and Sáenz-de-Cabezón 2021; the
# probabilities are illustrative.
#
#   mvrel run examples/workshop-lighting.yaml --report lighting.html
name: workshop-lighting
system:
  type: consecutive
  n: 10
  k: [3, 5]
  d: 1
components:
  pmf: [0.2, 0.3, 0.5]
compute: [counts, bounds, importance]
