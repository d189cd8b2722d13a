# A tractor brings 15 loads of grapes to a cellar with 5 tanks. A tank's state is the
# number of loads that it has room for, and no tank may take more than 5.
# Do the grapes fit? (Pascual-Ortigosa, Sáenz-de-Cabezón and Wynn 2020, Example 5.4,
# at fill level 130.)
#
#   mvrel run examples/wine-cellar.yaml --exact
name: wine-cellar
system:
  type: sum
  n: 5
  k: 15
components:
  at_least: [14/15, 13/15, 12/15, 11/15, 10/15]   # P(room for 1 load or more), ...
compute: [counts]
