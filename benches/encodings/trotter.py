"""Product formulas, at the fewest steps that meet the error."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache

import numpy as np
from cases import ERROR, Array, Case
from measure import Claim
from result import Result
from simulate import unitary

from circuit import Circuit


def fewest_steps(
    tool: str, method: str, case: Case, formula: Callable[[float, int], Circuit]
) -> Result:
    """`formula` takes a time and a number of steps. The error is measured, and not bounded."""

    @cache
    def encoded(steps: int) -> Array:
        return case.aligned(np.linalg.matrix_power(unitary(formula(case.time / steps, 1)), steps))

    def is_enough(steps: int) -> bool:
        return case.error(encoded(steps)) < ERROR

    limit = 1
    while not is_enough(limit):
        limit *= 2
    steps = bisect_left(range(limit), True, lo=limit // 2 + 1, key=is_enough)
    claim = Claim(tool, case, f"{method}, {steps} steps", 1, encoded(steps))
    return claim.simulated(formula(case.time, steps))
