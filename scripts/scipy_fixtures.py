#!/usr/bin/env python3
"""Writes the SciPy values that the statistics are tested against into tests/fixtures/."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from scipy import stats  # type: ignore

FIXTURES = Path(__file__).resolve().parent.parent / "tests" / "fixtures"
# Failures and trials, then the same for the count that they are compared with.
COMPARISONS = [
    (0, 1000, 1, 1000),
    (9, 1000, 0, 1000),
    (89, 1000, 1, 1000),
    (350, 100_000, 6, 1000),
    (7, 20, 12, 15),
    (500, 1000, 500, 1000),
    (19_600, 20_000, 19_647, 20_000),
    (130, 10**8, 100, 10**8),
    (5_005_000, 10**7, 5_000_000, 10**7),
]


def intervals() -> Iterator[Sequence[float]]:
    for trials in [2, 3, 200, *(10**power for power in range(13))]:
        for hits in sorted({0, 1, 100, trials // 2, trials - 1, trials}):
            for alpha in (0.05, 1e-6) if hits <= trials else ():
                misses = trials - hits
                low = stats.beta.ppf(alpha / 2, hits, misses + 1) if hits else 0.0
                high = stats.beta.isf(alpha / 2, hits + 1, misses) if misses else 1.0
                yield hits, trials, alpha, float(low), float(high)


def p_values() -> Iterator[Sequence[float]]:
    for failures, trials, other_failures, other_trials in COMPARISONS:
        laws = (
            stats.hypergeom(trials + other_trials, failures + other_failures, trials),
            stats.binom(trials, other_failures / other_trials),
        )
        doubled = [float(min(1, 2 * law.cdf(failures), 2 * law.sf(failures - 1))) for law in laws]
        yield failures, trials, other_failures, other_trials, *doubled


def write(name: str, header: str, rows: Iterable[Sequence[float]]) -> None:
    with (FIXTURES / name).open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header.split(), *rows])


if __name__ == "__main__":
    write("scipy-intervals.csv", "hits trials alpha low high", intervals())
    write("scipy-tests.csv", "failures trials other_failures other_trials fisher binomial", p_values())
