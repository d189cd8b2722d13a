# Six generating units are each down (0), derated (1) or at full power (2). The plant
# must meet the night, day and peak demand. This is model I of Pascual-Ortigosa and
# Sáenz-de-Cabezón 2021, Definition 4; the figures are illustrative.
#
#   mvrel run examples/power-plant.yaml
name: power-plant
system:
  type: weighted
  n: 6
  k: [300, 520, 700]   # MW
  weights:             # MW in each state
    - [0, 120, 250]
    - [0, 120, 250]
    - [0, 60, 110]
    - [0, 60, 110]
    - [0, 35.5, 80]
    - [0, 0, 22.5]
components:
  names: [steam 1, steam 2, gas 1, gas 2, hydro, diesel]
  pmf:
    - [4%, 10%, 86%]
    - [6%, 12%, 82%]
    - [3%, 5%, 92%]
    - [3%, 5%, 92%]
    - [1%, 30%, 69%]
    - [8%, 2%, 90%]
compute: [counts, importance]
