# A pumping station whose component data is a spreadsheet. A pump gives 0, 1 or 2 units
# of flow; the sweep asks how likely the station is to meet each demand.
#
#   mvrel run examples/pumps.yaml --plot pumps.svg
name: pumping station
system:
  type: sum
  n: 5
components:
  file: pumps.csv
compute: [importance]
sweep:
  - system.k: {from: 1, to: 10, step: 1}
