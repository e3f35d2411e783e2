"""Numbers that Rust files quote, with the function that computes them."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]

NUMBER = re.compile(r"-?\d+\.\d+(?:e-?\d+)?")


@dataclass(frozen=True)
class Check:
    compute: Callable[[], Iterable[float]]
    values: str
    """As they are written in Rust, with spaces between them."""
    files: list[str]
    """Each of these quotes all the values, in the same order."""
    quick: bool = False

    def is_quoted(self) -> bool:
        stale = [file for file in self.files if not quotes(file, self.values.split())]
        for file in stale:
            print(f"{file} DOES NOT QUOTE {self.values}")
        return not stale

    def is_reproduced(self) -> bool:
        name = f"{self.compute.__module__}.{self.compute.__name__}"
        verdicts = []
        for computed, value in zip(self.compute(), self.values.split(), strict=True):
            verdicts.append(rounds_to(computed, value))
            verdict = "is" if verdicts[-1] else "IS NOT"
            print(f"{name}: {computed:.11g} {verdict} {value}", flush=True)
        return all(verdicts)


def quotes(file: str, values: list[str]) -> bool:
    numbers = iter(NUMBER.findall((REPOSITORY / file).read_text(encoding="utf-8")))
    # Each search goes on from where the last one stopped.
    return all(value in numbers for value in values)


def rounds_to(computed: float, value: str) -> bool:
    """Whether it is within half a unit of the value's last digit. NaN is not."""
    unit = 10.0 ** int(Decimal(value).as_tuple().exponent)
    return abs(computed - float(value)) <= unit / 2
