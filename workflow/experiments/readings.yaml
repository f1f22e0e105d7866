# Other readings of what the paper leaves open.

experiments:
  # How much Table 1 depends on two readings of the graph problems.
  sensitivity:
    like: figure5
    margins: [true, false]
    trials: 20
    quick: {trial_share: 1/10}
    max_evaluations: 1e7
    variants:
      maxcut: {first_node: [starts, pinned, free]}
      bipartition: {side: [n/10, n/6, n/3, n/2]}
