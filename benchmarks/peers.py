"""Nanoseconds per evaluation of other libraries on OneMax with n = 100, as JSON.

It runs in an environment of its own (see peers.txt), so it does not import smartrestart.
"""

import json
import time
from importlib.metadata import version

N = 100


def nevergrad_cga():
    import nevergrad as ng

    optimiser = ng.optimizers.cGA(ng.p.TransitionChoice([0, 1], repetitions=N), 600, arity=2)
    return lambda f: optimiser.minimize(lambda x: f(sum(x)))


def edaspy_umda():
    from EDAspy.optimization import UMDAd

    umda = UMDAd(size_gen=100, max_iter=300, dead_iter=300, n_variables=N, disp=False)
    return lambda f: umda.minimize(lambda x: f(x.sum()), output_runtime=False)


def measure(search):
    calls = []
    started = time.process_time()
    search(lambda ones: calls.append(None) or -float(ones))
    return 1e9 * (time.process_time() - started) / len(calls)


if __name__ == "__main__":
    timings = {}
    for package, name, make in (
        ("nevergrad", "cGA", nevergrad_cga),
        ("EDAspy", "UMDA", edaspy_umda),
    ):
        try:
            timings[f"{package} {version(package)}, {name}"] = measure(make())
        except ImportError:
            timings[f"{package}, {name}"] = None
    print(json.dumps(timings))
