"""The search for a week's vehicles: measure each line's options, choose among them, and check the choice."""

import math
from itertools import chain

import numpy as np

from hubnet_core.network import Floats
from hubnet_core.search import Search
from hubnet_core.week.choosing import choose
from hubnet_core.week.options import Option, Surveyor, changed
from hubnet_core.week.standing import Judge, Standing

_FIRST_PRICE, _MOST_PRICE, _PRICE_STEP = 8.0, 1_000.0, 5.0
"""Of lateness beyond a limit: each percent of the freight counts as so many percent of the cost."""
_CLOSING = 0.5
"""From this share of the time on, that price rises to its most, so that the search ends within the limits."""
_MOST_TRIES, _MEASURING_SHARE, _CHOOSING_SHARE = 6, 0.6, 0.3
_LEAST_GAIN = 1e-6


class Improver:
    """For one thread."""

    def __init__(self, judge: Judge, start: Standing) -> None:
        self._judge, self._surveyor = judge, Surveyor(judge)
        self.met = [start]
        """Every week that it has judged."""
        self._unit, self._options = self.met[0].cost or 1.0, dict[int, list[Option]]()

    def improve(self, limits: Floats, search: Search, rounds: float = math.inf) -> None:
        """From the best that it has met, until nothing pays. `limits` has each trial's most share late."""
        self._now, self._limits = min(self.met, key=lambda e: self._merit(e, limits, _FIRST_PRICE)), limits
        self._options.clear()
        self._most, price, done = self._now.vehicles.size, _FIRST_PRICE, 0
        while done < rounds and not search.over:
            closing = max(max(search.fraction, done / rounds) - _CLOSING, 0.0) / (1 - _CLOSING)
            price, is_fresh = (
                max(price, _FIRST_PRICE * (_MOST_PRICE / _FIRST_PRICE) ** closing),
                not self._options,
            )
            self._measure(search.part(_MEASURING_SHARE))
            done += 1
            if self._step(price, search):
                continue
            self._most = self._now.vehicles.size
            if self._now.over(limits) > 0 and price < _MOST_PRICE:
                price *= _PRICE_STEP
            elif is_fresh:
                return
            else:
                self._options.clear()

    def try_out(self, limits: Floats, search: Search) -> None:
        """After `improve`, one step towards other limits, for `met` alone."""
        if search.over:
            return
        self._measure(search.part(_MEASURING_SHARE))
        now, options = self._now, list(chain(*self._options.values()))
        price, most = _FIRST_PRICE * self._unit, now.vehicles.size
        if picked := choose(self._judge, now, options, limits - now.late, now.spare, price, most, search):
            self.met.append(
                self._judge.of(changed(now.vehicles, chain(*(options[at].changes for at in picked))))
            )

    def _merit(self, standing: Standing, limits: Floats, price: float) -> tuple[float, float]:
        return standing.excess, standing.cost + price * self._unit * standing.over(limits)

    def _measure(self, search: Search) -> None:
        """If time is short, the lines that cause the most lateness come first."""
        families, blame = self._judge.roster.families, self._now.blame.sum(axis=0)
        most_late = np.maximum(self._limits, 1e-9)
        for family in sorted(range(len(families)), key=lambda each: -blame[families[each]].sum()):
            if family not in self._options and not search.over:
                self._options[family] = self._surveyor.options(family, self._now, most_late)

    def _step(self, price: float, search: Search) -> bool:
        """Options that turn out worse together than apart are charged the difference in the next try."""
        now, limits, families = self._now, self._limits, self._judge.roster.families
        options, spare = list(chain(*self._options.values())), now.spare.copy()
        for _ in range(_MOST_TRIES):
            if search.over:
                break
            part, room = search.part(_CHOOSING_SHARE), limits - now.late
            picked = choose(self._judge, now, options, room, spare, price * self._unit, self._most, part)
            if not picked:
                return False
            tried = self._judge.of(changed(now.vehicles, chain(*(options[at].changes for at in picked))))
            self.met.append(tried)
            (excess, cost), (new_excess, new_cost) = (self._merit(e, limits, price) for e in (now, tried))
            if (new_excess, new_cost + _LEAST_GAIN * self._unit) < (excess, cost):
                self._now, self._most = tried, 2 * max(self._most // 2, len(picked), 2)
                for family in {options[at].family for at in picked}:
                    del self._options[family]
                return True
            error = np.maximum(tried.late - now.late - sum(options[at].late for at in picked), 0)
            moved = abs(tried.blame - now.blame).sum(axis=0)
            weights = np.array([moved[families[options[at].family]].sum() + 1e-9 for at in picked])
            for at, weight in zip(picked, weights / weights.sum(), strict=True):
                options[at] = options[at]._replace(late=options[at].late + weight * error)
            # A type that ran short has fewer to spare in the next try, and with none left these options go.
            is_short = tried.spare < np.minimum(now.spare, 0)
            gone = {
                at
                for at in picked
                for e in options[at].changes
                if e.step > 0 and is_short[e.kind] and spare[e.kind] < 1
            }
            spare[is_short] = np.maximum(spare + tried.spare, np.minimum(now.spare, 0))[is_short]
            options = [each for at, each in enumerate(options) if at not in gone]
            self._most = max(2 * len(picked) // 3, 2)
        return False
