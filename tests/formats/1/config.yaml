format_version: 1
scale: quick
seed: 1
reuse_archive: false
quick: {trial_share: 1/2, max_evaluations: 2e7}
figure1:
  problem: onemax
  n: 100
  noise_variance: [0, n/2]
  algorithm: cga
  strategy: [static, smart]
  population_size: 2^[1..2]
  static: {trials: 10, max_generations: ceil(n^4 ln(n))}
experiments:
  more: {like: figure1, trials: 4, variants: {small: {n: 10}}}
