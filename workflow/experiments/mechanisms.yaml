# Genetic drift, and effects that the paper leaves unexplained.

experiments:
  # The premise: how long a neutral bit takes to reach a margin.
  drift:
    problem: neutral
    n: 100
    algorithm: cga
    strategy: until_drift
    population_size: 2^[3..8]
    trials: 200
    quick: {trial_share: 1/4}

  # Why does LeadingOnes' best population hardly move with noise? Far more noise, finer steps.
  noise_and_size:
    strategy: static
    noise_variance: [0, n, 4n, 16n, 64n]
    population_size: round(2^([6..21]/2))
    max_evaluations: 4e6
    trials: 10
    quick: {trial_share: 1/3, max_evaluations: 2e6}
    variants:
      onemax: {like: figure1}
      leadingones: {like: figure2}

  # Why is DLB slower without noise? Little noise, and ties that leave the model alone.
  dlb_ties:
    like: figure4
    strategy: static
    population_size: 2^[5..9]
    max_evaluations: 1e7
    trials: 20
    quick: {trial_share: 1/4, max_evaluations: 2e6}
    variants:
      noise: {noise_variance: [0, 1/4, 1, 4, n/2]}
      skip: {noise_variance: 0, ties: skip}
