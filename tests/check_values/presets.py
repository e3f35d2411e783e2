"""u at the middle node at the end of each preset. The papers' program computes these too."""

import runpy

from check import REPOSITORY, Check


def middle_values() -> list[float]:
    papers = runpy.run_path(str(REPOSITORY / "examples/papers/check_values.py"))
    return [papers["preset_middle_value"](index) for index in range(3)]


FILES = ["tests/suite/accurate_schemes.rs"]

CHECKS = [Check(middle_values, "11.928896 -0.5000839 -0.4174829", FILES)]
