# The paper's method on problems that the paper does not study.

experiments:
  # IOH's pseudo-Boolean problems at one budget.
  pbo:
    problem: pbo
    function: (1..25)
    n: 100
    max_evaluations: 500n
    trials: 10
    quick: {trial_share: 2/5, max_evaluations: 3000}
    variants:
      cga:
        algorithm: cga
        strategy: [static, parallel, smart]
        population_size: [10, 40, 160, 640]
        budget_factor: [16, 1/ln(n)]
      ea: {algorithm: ea, strategy: static, population_size: 1}
