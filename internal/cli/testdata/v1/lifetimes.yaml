name: lifetimes
system: {type: sum, n: 2, k: [1, 3]}
components:
  names: [left, right]
  lifetime:
    - [{exponential: {rate: 0.001}}, {exponential: {rate: 0.003}}]
    - [{weibull: {shape: 2, scale: 900}}, {weibull: {shape: 2, scale: 400}}]
time: 250
compute: [mttf]
