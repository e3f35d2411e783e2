"""The Lawson-Rusanov scheme in NumPy. It takes the arguments of lawson.c."""

import sys
import time

import numpy as np


def main(source: str, target: str, *numbers: str) -> None:
    """Step the datum in `source`, write the result to `target` and print the seconds."""
    points, length, c, step, steps = map(float, numbers)
    n, h = int(points), length / points
    k = 2 * np.pi * np.fft.rfftfreq(n, h)
    if n % 2 == 0:
        k[-1] = 0
    flow = np.exp(1j * step * k**3)
    flux, viscosity = step / (4 * h), c * step / (2 * h)
    u = np.fromfile(source)

    start = time.perf_counter()
    for _ in range(int(steps)):
        padded = np.concatenate((u[-1:], u, u[:1]))
        before, after = padded[:-2], padded[2:]
        bracket = (
            u - flux * (after**2 - before**2) + viscosity * (after - 2 * u + before)
        )
        u = np.fft.irfft(flow * np.fft.rfft(bracket), n)
    print(time.perf_counter() - start)
    u.tofile(target)


if __name__ == "__main__":
    main(*sys.argv[1:])
