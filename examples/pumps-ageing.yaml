# The station of pumps.yaml without repair. Each pump has a law for the time that it
# keeps at least half flow, and one for the time that it keeps full flow, in hours.
#
#   mvrel run examples/pumps-ageing.yaml --plot-x-label "time (hours)" --report pumps-ageing.html
name: pumping station without repair
system:
  type: sum
  n: 5
  k: [3, 6, 8]
components:
  names: [North, South, East, West, Spare]
  lifetime:
    - [{weibull: {shape: 1.8, scale: 42000}}, {weibull: {shape: 1.8, scale: 21000}}]
    - [{weibull: {shape: 1.8, scale: 38000}}, {weibull: {shape: 1.8, scale: 18000}}]
    - [{weibull: {shape: 1.5, scale: 30000}}, {weibull: {shape: 1.5, scale: 15000}}]
    - [{weibull: {shape: 1.5, scale: 30000}}, {weibull: {shape: 1.5, scale: 12000}}]
    - [{exponential: {rate: 0.00004}}, {exponential: {rate: 0.0001}}]
compute: [mttf, importance]
sweep:
  - time: {from: 1000, to: 50000, step: 1000}
