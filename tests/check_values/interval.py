"""Three problems between two ends."""

import math

import numpy as np
from check import Check
from fourier import Values
from legendre import Galerkin, Problem

WALLS = Problem(-10, 10, lambda x: np.exp(-(x**2)), nonlinearity=6)

# The datum disagrees with both ends, so this converges slowly.
CORNERS = Problem(
    0, 1, np.sin, dispersion=0.0025, left_value=lambda _: 1, right_value=1
)

TANK = Problem(
    0,
    40,
    np.zeros_like,
    advection=1,
    nonlinearity=1.5,
    dispersion=1 / 6,
    left_value=lambda t: 0.2 * math.sin(math.pi * t / 4) * math.tanh(t / 2) ** 4,
)


def walls() -> Values:
    return Galerkin(WALLS, 160).solve(2, 4000, [-5, 0, 5])


def corners() -> Values:
    return Galerkin(CORNERS, 160).solve(1, 8000, [0.25, 0.5, 0.75])


def wave_maker() -> Values:
    return Galerkin(TANK, 160).solve(10, 4000, [2, 5, 10])


BY_AUTO = "tests/suite/between_ends/accuracy.rs"
BY_ELEMENTS = "tests/suite/between_ends/fixed_steps.rs"
BY_DIFFERENCES = "tests/suite/intervals.rs"

CHECKS = [
    Check(walls, "-0.133101289 0.093146703 0.113909714", [BY_AUTO, BY_DIFFERENCES]),
    Check(corners, "1.58891 0.942917 -0.0192955", [BY_AUTO]),
    Check(
        wave_maker,
        "-0.060264386 -0.033284101 0.010629587",
        [BY_AUTO, BY_ELEMENTS, BY_DIFFERENCES],
        quick=True,
    ),
]
