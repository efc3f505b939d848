"""The figures of two plans side by side: the month before and this one, a what-if, or today's routing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from hubnet_core.language import Message, Translator
from hubnet_core.language.months import month_name
from hubnet_core.loading.capacities import transferred_kg
from hubnet_core.loading.checking.service import Service
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.loading.rotations import rotations_of
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures.capacities import limited_docks
from hubnet_core.outputs.figures.fill import binding_fill
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.state.past import Figures
from hubnet_core.studies.lines.differences import runs_a_sheet
from hubnet_core.studies.outcome import Outcome
from hubnet_core.studies.same_rules import in_same_units
from hubnet_core.studies.todays_routing.today import AgainstToday

_TODAY = Message("Today's routing")
_TODAYS_LINES = Message("Today's lines")
_EMPTIES_APART = Message("Empty returns, not in the total (R$/day)")
_EMPTIES_COUNTED = Message("Empty returns, in the total (R$/day)")


@dataclass(frozen=True)
class Measure:
    label: Message
    value: float | None
    """None where it is not known."""
    decimals: int = 0

    @property
    def shown(self) -> float | None:
        return None if self.value is None else round(self.value, self.decimals)


def label_of(row: Sequence[Measure]) -> Message:
    """Of one measure in several plans, which may differ in whether they count returns."""
    return row[0].label if len({each.label for each in row}) == 1 else Message("Empty returns (R$/day)")


@dataclass(frozen=True)
class Pair:
    """One measure in both plans."""

    before: Measure
    now: Measure

    @property
    def label(self) -> Message:
        return label_of([self.before, self.now])

    @property
    def difference(self) -> float | None:
        """Of the figures as they are shown, so that the row adds up."""
        before, now = self.before.shown, self.now.shown
        return None if before is None or now is None else round(now - before, self.now.decimals)

    @property
    def share(self) -> float | None:
        before, now = self.before.value, self.now.value
        return now / before - 1 if before and now is not None else None


@dataclass(frozen=True)
class SideBySide:
    titles: tuple[Message | str, Message | str]
    pairs: list[Pair]

    def headings(self, t: Translator) -> list[str]:
        titles = [t(title) if isinstance(title, Message) else title for title in self.titles]
        return [*(title[:1].upper() + title[1:] for title in titles), t("Difference"), t("Difference (%)")]


def month_before(scenario: Scenario, earlier: EarlierPlan) -> Message | str | None:
    """The earlier plan's month by name, where that tells it from the scenario's own."""
    return month_name(earlier.month) if earlier.month and earlier.month != scenario.month else None


def beside_earlier(checked: Checked, earlier: EarlierPlan) -> SideBySide:
    scenario = checked.scenario
    month = month_before(scenario, earlier)
    now = month_name(scenario.month) if month and scenario.month else Message("This plan")
    vehicles = sum(count for _, count in earlier.vehicles)
    before = _headline(earlier.figures, vehicles, with_costs=in_same_units(earlier.rules, scenario.network))
    pairs = list(map(Pair, before, _headline(checked.figures)))
    if plan := scenario.load_plan:  # The earlier one's loads and limits are not known.
        (own,) = usage_measures([(scenario, plan)], with_fleet=False)
        pairs += [Pair(replace(each, value=None), each) for each in own]
    today = _TODAYS_LINES if runs_a_sheet(earlier) else _TODAY
    return SideBySide((month or (today if earlier.is_today else Message("Earlier plan")), now), pairs)


def beside_today(against: AgainstToday) -> SideBySide:
    stops = against.planned.plan.has_stops or against.today.plan.has_stops
    of = _beside_lines if against.of_lines else _of_outcome
    pairs = list(map(Pair, of(against.today, stops), of(against.planned, stops)))
    if scenario := against.scenario:
        pairs += map(
            Pair, *usage_measures([(scenario, each.plan) for each in (against.today, against.planned)])
        )
    return SideBySide((_TODAYS_LINES if against.of_lines else _TODAY, Message("This plan")), pairs)


def beside_baseline(baseline: Checked, what_if: Checked) -> SideBySide:
    fleets = (each.scenario.network.fleet for each in (baseline, what_if))
    types = list(dict.fromkeys(kind.name for fleet in fleets for kind in fleet.types))
    expected = any(each.scenario.settings.loads.variation for each in (baseline, what_if))
    stops = any(each.scenario.settings.loads.stops for each in (baseline, what_if))
    pairs = map(Pair, measures(baseline, types, expected, stops), measures(what_if, types, expected, stops))
    usage = usage_measures(
        [(e.scenario, plan) for e in (baseline, what_if) if (plan := e.scenario.load_plan)]
    )
    return SideBySide(
        (Message("Baseline"), Message("What-if")), [*pairs, *(map(Pair, *usage) if len(usage) == 2 else ())]
    )


def usage_measures(
    plans: Sequence[tuple[Scenario, LoadPlan]], with_fleet: bool = True
) -> list[list[Measure]]:
    """The same rows for each plan: the own vehicles that it needs, and each dock beside its limit."""
    rotations = [
        rotations_of(plan, each.network, each.settings.loads) if with_fleet else None for each, plan in plans
    ]
    fleets = (plan.fleet for (_, plan), counted in zip(plans, rotations, strict=True) if counted)
    types = dict.fromkeys(kind.name for fleet in fleets for kind in fleet.types if kind.empty_per_km)
    docks = {
        at: each.network.labels[at] for each, plan in plans for at in limited_docks(each.network, [plan])
    }
    found = []
    for (scenario, plan), counted in zip(plans, rotations, strict=True):
        kg, limits = (
            transferred_kg(plan),
            {each.id: each.max_transfer_kg for each in scenario.network.terminals},
        )
        rows = [
            Measure(
                Message("Fleet needed: {type}", type=kind), counted.needed.get(kind, 0) if counted else None
            )
            for kind in types
        ]
        for at, name in docks.items():
            most = limits.get(at)
            rows.append(Measure(Message("Transferred at {hub} (t/day)", hub=name), kg.get(at, 0) / 1000, 1))
            rows.append(Measure(Message("Limit at {hub} (t/day)", hub=name), most and most / 1000, 1))
        found.append(rows)
    return found


def measures(
    checked: Checked, vehicle_types: list[str], expected: bool = False, stops: bool = False
) -> list[Measure]:
    """Those of one dispatch day of the load plan, if there is one. `expected` and `stops` each add a row."""
    scenario, plan = checked.scenario, checked.scenario.load_plan
    if plan is None:
        return []
    counts = plan.vehicle_counts
    return [
        *_headline(checked.figures),
        *(Measure(Message("Trips: {type}", type=kind), counts.get(kind, 0)) for kind in vehicle_types),
        *_days(checked.service),
        Measure(Message("Fill (%)"), 100 * binding_fill(plan), 1),
        Measure(Message("Loaded distance (km/day)"), plan.km),
        Measure(Message("Empty distance (km/day)"), checked.empties.km),
        Measure(Message("Transfers a day"), plan.transfers),
        *([_stops(plan)] if stops else ()),
        Measure(Message("Hubs"), len(plan.hubs)),
        Measure(Message("Load plan (R$/day)"), plan.cost),
        Measure(Message("Hub fixed costs (R$/day)"), scenario.fixed_cost),
        Measure(_EMPTIES_COUNTED if plan.empties else _EMPTIES_APART, checked.empties.cost),
        *(_expected(plan, scenario.fixed_cost or 0.0) if expected else ()),
    ]


def _of_outcome(outcome: Outcome, stops: bool) -> list[Measure]:
    return [
        Measure(Message("Total (R$/day)"), outcome.total_cost),
        *(() if outcome.plan.expected_cost is None else _expected(outcome.plan, outcome.fixed_cost)),
        Measure(Message("Trips a day"), outcome.vehicles),
        Measure(Message("Loaded distance (km/day)"), outcome.plan.km),
        Measure(Message("Transfers a day"), outcome.plan.transfers),
        *([_stops(outcome.plan)] if stops else ()),
        *_days(outcome.service),
    ]


def _beside_lines(outcome: Outcome, stops: bool) -> list[Measure]:
    """On the mean day, which is all that today's lines are priced for."""
    total, *others = _of_outcome(replace(outcome, plan=replace(outcome.plan, expected_cost=None)), stops)
    trips = Measure(Message("Trips (R$/day)"), outcome.plan.vehicle_cost)
    return [total, trips, *others, Measure(Message("Breaches"), len(outcome.plan.breaches))]


def _stops(plan: LoadPlan) -> Measure:
    return Measure(Message("Stops a day"), sum(len(trip.stops) for trip in plan.trips))


def _expected(plan: LoadPlan, fixed_cost: float) -> list[Measure]:
    total = None if plan.expected_cost is None else plan.expected_cost + fixed_cost
    return [Measure(Message("Expected total (R$/day)"), total)]


def _days(service: Service) -> list[Measure]:
    kg = service.kg_by_days
    whole = sum(kg.values()) or 1.0
    one, two = kg.get(0, 0.0) + kg.get(1, 0.0), kg.get(2, 0.0)
    return [
        Measure(Message("Mean days to deliver"), service.mean_days, 2),
        Measure(Message("Tonnes in 1 day (%)"), 100 * one / whole, 1),
        Measure(Message("Tonnes in 2 days (%)"), 100 * two / whole, 1),
        Measure(Message("Tonnes in 3 days or more (%)"), 100 * sum(kg[d] for d in kg if d > 2) / whole, 1),
        Measure(Message("Late loads"), len(service.late)),
    ]


def _headline(figures: Figures | None, vehicles: int | None = None, with_costs: bool = True) -> list[Measure]:
    """An earlier plan without figures still has its `vehicles`."""
    return [
        Measure(Message("Total (R$/day)"), figures.total_cost if figures and with_costs else None),
        Measure(Message("Freight (t/day)"), figures.weight_kg / 1000 if figures else None, 1),
        Measure(
            Message("Cost per tonne (R$)"), figures.cost_per_tonne if figures and with_costs else None, 2
        ),
        Measure(Message("Trips a day"), figures.vehicles if figures else vehicles),
    ]
