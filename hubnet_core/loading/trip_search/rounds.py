"""How the search over trips spends its moves. Its *effort* is the moves of one worker, for each trip."""

from typing import NamedTuple

import numpy as np


class Round(NamedTuple):
    share: float
    """Of the time or the moves."""
    hot: float
    cold: float
    """Shares of a typical trip's cost."""
    parents: float = 0.0
    """The share of the last round's plans, cheapest first, that its runs start from. At least one does."""
    by_regions: bool = False
    strictness: float = 1.0
    """Multiplies the charge for overloads."""
    runs: int = 1
    """Of each worker."""


PROBE = Round(0.03, 0.01, 0.003, strictness=100.0)
"""A short first descent, which also tells the speed."""
MENDING = Round(1.0, 0.02, 0.005, strictness=10.0)
"""Of a plan that exceeds a limit, where there is no search or it has ended."""
AMPLE_EFFORT = 700
"""With less, a search could not rebuild what it melts, nor undo its overloads."""
_DENSE = 5.0
"""Loads per trip."""
_EFFORT_PER_RUN, _MOST_RUNS = 1_400, 3
_EFFORT_PER_WARMING, _MOST_WARMINGS = 900, 40
_SPARSE_STRICTNESS = 2.0


def rounds_for(effort: float, loads_per_trip: float, melts: bool) -> list[Round]:
    """Unless it `melts` its start, a dense search stays near it."""
    rounds = _dense(effort)[0 if melts else 1 :] if loads_per_trip >= _DENSE else _sparse(effort)
    if (ease := effort / AMPLE_EFFORT) >= 1:
        return rounds
    hot = rounds[0].hot * ease
    return [Round(1.0, hot, min(rounds[-1].cold, hot / 3), strictness=ease**-1.3)]


def _dense(effort: float) -> list[Round]:
    """Anneals of a few full lines end some percent apart. So there are several, and the best go on."""
    runs = int(np.clip(effort / _EFFORT_PER_RUN, 1, _MOST_RUNS))
    return [
        Round(0.44, 0.4, 0.03, runs=runs),
        Round(0.2, 0.2, 0.03, parents=0.5, runs=runs),
        Round(0.2, 0.28, 0.035, parents=0.3, by_regions=True),
        Round(0.16, 0.22, 0.03, by_regions=True),
    ]


def _sparse(effort: float) -> list[Round]:
    """Over many trips luck evens out. After one slow cooling, the best plan is warmed again and again."""
    warmings = int(np.clip(effort / _EFFORT_PER_WARMING, 1, _MOST_WARMINGS))
    rounds = [
        Round(0.36, 0.15, 0.045),
        *[Round(0.52 / warmings, 0.09, 0.035)] * warmings,
        Round(0.12, 0.17, 0.025, by_regions=True),
    ]
    return [each._replace(strictness=_SPARSE_STRICTNESS) for each in rounds]
