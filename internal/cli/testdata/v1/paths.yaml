name: bridge by its paths
system: {type: paths, n: 5, files: [bridge.4ti2]}
components: {p: 0.9}
compute: [counts]
