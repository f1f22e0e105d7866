# More trials of the cells whose medians the paper prints.

experiments:
  # The three OneMax medians that Section 5.2 prints.
  onemax_medians:
    problem: onemax
    n: 100
    noise_variance: n
    algorithm: cga
    strategy: static
    population_size: [2^9, 2^10, round(7 variance sqrt(n) ln(n)^2)]
    trials: 400
    quick: {trial_share: 1/8}

  # Table 1 with more trials, to judge the paper's medians of 20. AH with margins never succeeds.
  table1_more:
    like: table1
    strategy: [static, smart, hl, ah]
    ah: {margins: false}
    trials: 100
    quick: {trial_share: 1/10}
