/* Algorithm 1 in plain C: double frequencies, one xoshiro256** draw per sampled bit.
   usage: plain_cga PROBLEM n k variance mu generations
   Prints nanoseconds per generation. It starts again whenever it finds the optimum. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum problem { ONEMAX, LEADINGONES, JUMP, DLB };
static uint64_t state[4] = {0x243f6a8885a308d3, 0x13198a2e03707344, 0xa4093822299f31d0,
                            0x082efa98ec4e6c89};

static inline uint64_t rotate(uint64_t word, int places) {
  return word << places | word >> (64 - places);
}

static inline double draw(void) {
  uint64_t result = rotate(state[1] * 5, 7) * 9, shifted = state[1] << 17;
  state[2] ^= state[0];
  state[3] ^= state[1];
  state[1] ^= state[2];
  state[0] ^= state[3];
  state[2] ^= shifted;
  state[3] = rotate(state[3], 45);
  return (int64_t)(result >> 11) * 0x1p-53;
}

/* The difference of two noise terms is one Gaussian of twice the variance. */
static double noise_difference(double variance) {
  double x, square;
  do {
    x = 2 * draw() - 1;
    double y = 2 * draw() - 1;
    square = x * x + y * y;
  } while (square >= 1 || square == 0);
  return x * sqrt(-4 * variance * log(square) / square);
}

static int sample(enum problem problem, int n, int k, const double *p, int *x) {
  int ones = 0, prefix = 0;
  for (int i = 0; i < n; i++)
    ones += x[i] = draw() < p[i];
  if (problem == ONEMAX)
    return ones;
  if (problem == JUMP)
    return ones > n - k && ones < n ? n - ones : k + ones;
  while (prefix < n && x[prefix])
    prefix++;
  if (problem == LEADINGONES || prefix == n)
    return prefix;
  return prefix % 2 ? prefix - 1 : prefix + !x[prefix + 1];
}

int main(int count, char **arguments) {
  if (count != 7)
    return 2;
  const char *names[] = {"onemax", "leadingones", "jump", "dlb"};
  enum problem problem = ONEMAX;
  while (problem < DLB && strcmp(arguments[1], names[problem]))
    problem++;
  int n = atoi(arguments[2]), k = atoi(arguments[3]), optimum = problem == JUMP ? n + k : n;
  double variance = atof(arguments[4]), size = atof(arguments[5]), p[n];
  double low = 1.0 / n, high = 1 - low;
  long generations = atol(arguments[6]);
  int first[n], second[n], solved = 1;

  clock_t started = clock();
  for (long generation = 0; generation < generations; generation++) {
    for (int i = 0; solved && i < n; i++)
      p[i] = 0.5;
    int f1 = sample(problem, n, k, p, first), f2 = sample(problem, n, k, p, second);
    solved = f1 == optimum || f2 == optimum;
    double lead = f1 - f2 + (variance ? noise_difference(variance) : 0);
    double step = (lead >= 0 ? 1 : -1) / size;
    for (int i = 0; i < n; i++) {
      double moved = p[i] + step * (first[i] - second[i]);
      moved = moved < low ? low : moved;
      p[i] = moved > high ? high : moved;
    }
  }
  printf("%f\n", 1e9 * (clock() - started) / CLOCKS_PER_SEC / generations);
}
