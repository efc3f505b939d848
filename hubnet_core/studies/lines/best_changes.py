"""The few changes to today's lines that save most, each on top of those before it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from hubnet_core import loading
from hubnet_core.errors import require
from hubnet_core.language import Message, money
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.scenario import Scenario
from hubnet_core.search import Search
from hubnet_core.state import freshness
from hubnet_core.studies.lines.breaches import Naming, worsened
from hubnet_core.studies.lines.candidates import Candidates, Move, applied
from hubnet_core.studies.lines.differences import LineChange
from hubnet_core.studies.lines.today import as_run_today, overpaid, todays_lines
from hubnet_core.timetable import ScheduledLine

MOST_CHANGES = 10
_TRYING_SHARE = 0.75
"""Of the time left, for trying changes one by one. The rest is for making the best of them together."""
_LEAST_SAVING = 0.0001
"""Of today's cost."""

BASIS = freshness.Basis(lambda s: (*freshness.BEST_CHANGES.parts(s), "lines"))


@dataclass(frozen=True)
class Step:
    changes: tuple[LineChange, ...]
    """They are made together."""
    saving: float
    """Per dispatch day, once the steps before it are made."""

    def describe(self, name: Naming = str) -> list[Message]:
        return [change.describe(name) for change in self.changes]


@dataclass(frozen=True)
class BestLineChanges:
    steps: tuple[Step, ...]
    sheet: tuple[ScheduledLine, ...]
    """After all the steps."""
    plan: LoadPlan
    today_cost: float
    by_prices: float
    """How much of the saving is own prices above the fleet's, which changed lines lose."""
    cut_short: bool
    stopped: bool = False
    stamp: str = field(default="", compare=False)

    @property
    def saving(self) -> float:
        return self.today_cost - self.plan.cost

    @property
    def verdict(self) -> list[Message]:
        return list(self._sentences())

    def _sentences(self) -> Iterator[Message]:
        if not self.steps:
            yield Message("No change to a line was found that saves money and breaks nothing more.")
        else:
            yield Message(
                "These changes to today's lines save {amount} a day ({share:.1%}).",
                amount=money(self.saving),
                share=self.saving / self.today_cost,
            )
            yield Message("Each is priced after those above it, and none adds a breach or worsens one.")
        if round(self.by_prices) > 0:
            yield Message(
                "{amount} of that saving is only that today's lines are paid more than the fleet's prices.",
                amount=money(min(self.by_prices, self.saving)),
            )
        if self.cut_short:
            yield Message("Not every change was tried. A longer search may find better ones.")


def best_line_changes(
    scenario: Scenario, search: Search | None = None, most: int = MOST_CHANGES
) -> BestLineChanges:
    """On today's hubs and routing. A budget of iterations is one of changes tried."""
    search = search or Search(scenario.settings.budget)
    with search.compiling():
        today = todays_lines(scenario).plan
    greedy = _Greedy(as_run_today(scenario), today, search)
    while len(greedy.steps) < most and (savings := greedy.try_new_moves()):
        greedy.make_the_best(savings, most)
    study = BestLineChanges(
        tuple(greedy.steps),
        tuple(greedy.sheet),
        greedy.plan,
        today.cost,
        overpaid(today, scenario) - overpaid(greedy.plan, scenario),
        greedy.cut_short,
        search.stopped,
        BASIS.stamp(scenario),
    )
    return validated(scenario, study)


def validated(scenario: Scenario, study: BestLineChanges) -> BestLineChanges:
    require(BASIS.holds(study.stamp, scenario), freshness.OUT_OF_DATE)
    today = as_run_today(scenario)
    loading.validate_plan(study.plan, today.network, today.demand, today.settings.loads)
    return study


class _Greedy:
    """A change is priced once to rank it, and again only when its turn comes."""

    def __init__(self, scenario: Scenario, today: LoadPlan, search: Search) -> None:
        self.sheet, self.plan, self.steps = list(scenario.network.lines), today, list[Step]()
        self.cut_short = False
        self._scenario, self._demand, self._search = scenario, scenario.demand, search
        self._least = max(_LEAST_SAVING * today.cost, 0.005)
        self._tried = set[Move]()
        self._latest: dict[Move, LoadPlan] = {}
        """What the moves that save gave, when they were priced on the sheet as it is now."""

    def try_new_moves(self) -> dict[Move, float]:
        """Those that save, each with its saving."""
        trying, most_tries = self._search.part(_TRYING_SHARE), self._search.iterations or math.inf
        moves = [e for e in Candidates(self._scenario, self.sheet, self.plan).moves() if e not in self._tried]
        savings: dict[Move, float] = {}
        for done, move in enumerate(moves):
            if trying.over or len(self._tried) >= most_tries:
                self.cut_short = True
                return savings
            trying.report(Message("Trying changes to today's lines"), done=done / len(moves))
            self._tried.add(move)
            if saving := self._saving(move):
                savings[move] = saving
        self.cut_short = False
        return savings

    def make_the_best(self, savings: dict[Move, float], most: int) -> None:
        while savings and len(self.steps) < most:
            move = max(savings, key=savings.__getitem__)
            if move in self._latest:
                self.steps.append(Step(move, savings.pop(move)))
                self.sheet, self.plan = applied(self.sheet, move) or [], self._latest[move]
                self._latest = {}
            elif self._search.over:
                self.cut_short = True
                return
            elif saving := self._saving(move):
                savings[move] = saving
            else:
                del savings[move]

    def _saving(self, move: Move) -> float:
        """Zero unless it is worth making."""
        if (sheet := applied(self.sheet, move)) is None:
            return 0.0
        network, rules, now = self._scenario.network, self._scenario.settings.loads, self.plan
        plan = loading.price_sheet(sheet, network, self._demand, rules, now.hubs, network.routing, now)
        saving = now.cost - plan.cost
        if min(saving, now.judged_cost - plan.judged_cost) < self._least or worsened(
            now.breaches, plan.breaches
        ):
            return 0.0
        self._latest[move] = plan
        return saving
