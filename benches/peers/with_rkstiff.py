"""One run of rkstiff for u_t + epsilon u u_x + beta u_xxx = 0.

Arguments: INPUT OUTPUT method points length epsilon beta end effort. The method is 4, 5 or 35.
The effort is the number of steps, or for the adaptive ETD35 the inverse of its tolerance.
"""

import sys
import time

import numpy as np
from numpy.typing import NDArray
from rkstiff.etd4 import ETD4
from rkstiff.etd5 import ETD5
from rkstiff.etd35 import ETD35
from rkstiff.solveras import SolverConfig

Spectrum = NDArray[np.complex128]


def main(source: str, target: str, method: str, *numbers: str) -> None:
    """Solve from the datum in `source`, write the result to `target` and print the seconds."""
    points, length, epsilon, beta, end, effort = map(float, numbers)
    n = int(points)
    k = 2 * np.pi * np.fft.rfftfreq(n, length / n)
    k[-1] = 0
    linear, gradient = 1j * beta * k**3, -0.5j * epsilon * k

    def nonlinear(v: Spectrum) -> Spectrum:
        return gradient * np.fft.rfft(np.fft.irfft(v, n) ** 2)

    v = np.fft.rfft(np.fromfile(source))
    start = time.perf_counter()
    if method == "35":
        adaptive = ETD35(linear, nonlinear, SolverConfig(epsilon=1 / effort))
        v = adaptive.evolve(v, 0.0, end, store_data=False)
    else:
        solver = ETD4(linear, nonlinear) if method == "4" else ETD5(linear, nonlinear)
        for _ in range(int(effort)):
            v = solver.step(v, end / effort)
    print(time.perf_counter() - start)
    np.fft.irfft(v, n).tofile(target)


if __name__ == "__main__":
    main(*sys.argv[1:])
