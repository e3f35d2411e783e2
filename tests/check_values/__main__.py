"""Recompute the check values in the Rust tests, in NumPy and with nothing from kdv.

python tests/check_values            every value, in about three minutes
python tests/check_values --quick    the cheap ones, in seconds
python tests/check_values line       those of one program

It fails if a value is not reproduced to its last digit, or is not in its Rust file.
"""

import argparse
import sys

import interval
import lawson_rusanov
import line
import presets
import rough_schemes
import terms

PROGRAMS = {
    program.__name__: program.CHECKS
    for program in (interval, lawson_rusanov, line, presets, rough_schemes, terms)
}


def main() -> int:
    parser = argparse.ArgumentParser(description="Recompute the tests' check values.")
    parser.add_argument("program", nargs="?", choices=PROGRAMS, help="only this one")
    parser.add_argument("--quick", action="store_true", help="only the cheap values")
    arguments = parser.parse_args()
    verdicts = []
    for name in [arguments.program] if arguments.program else PROGRAMS:
        for check in PROGRAMS[name]:
            verdicts.append(check.is_quoted())
            if check.quick or not arguments.quick:
                verdicts.append(check.is_reproduced())
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
