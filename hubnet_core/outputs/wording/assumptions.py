"""What a scenario's figures rest on, in sentences."""

from collections.abc import Collection, Iterator

from hubnet_core import hubs
from hubnet_core.hubs.plan import HubPlan
from hubnet_core.inputs import antt
from hubnet_core.inputs.km.distances import pairs_by_source
from hubnet_core.inputs.tables.rates import doubts_about_rates
from hubnet_core.language import Message, Translator, money
from hubnet_core.language.months import month_name
from hubnet_core.loading.loads import splitting_fleet
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.loading.solve import GREEDY
from hubnet_core.network import ALL_MONTHS, Fleet, KmSource
from hubnet_core.outputs.figures.delivery import listed
from hubnet_core.outputs.figures.fill import FILL_WITH_STOPS, has_volumes
from hubnet_core.outputs.figures.summary import estimated_lanes
from hubnet_core.outputs.names import Names
from hubnet_core.outputs.wording.display import proof_text
from hubnet_core.rules import RULES
from hubnet_core.scenario import Scenario
from hubnet_core.studies.empties import Empties, empties_of
from hubnet_core.studies.hub_advice.refine import REFINED
from hubnet_core.studies.verdicts import TODAYS_LEFT_OUT

MADE_UP = Message("Made-up demand: these figures describe no real carrier.")
RELATIVE_UNITS = Message("Costs are in relative units, not reais: the thesis's truck costs 1.00 a km.")
_ESTIMATE_ERRORS = {
    KmSource.STRAIGHT_LINE: Message(
        "An estimate from coordinates is typically 5 to 7% off between capitals and 11 to 18% in the "
        "interior, mostly too short."
    ),
    KmSource.SHORTEST_PATH: Message(
        "An estimate through other terminals is too long where a more direct road exists."
    ),
}


def period_text(scenario: Scenario) -> Message:
    settings = scenario.settings
    month = settings.month or next(iter(scenario.network.months))
    if month == ALL_MONTHS or (settings.hubs_on_all_months and not scenario.load_plan):
        return Message("One dispatch day, mean of all months")
    if not month:
        return Message("One dispatch day")
    return Message("One dispatch day of {month}", month=month_name(month))


def hub_proof_text(scenario: Scenario, plan: HubPlan, t: Translator) -> str:
    """The hub model's bound, but only for hubs that the hub model chose: of others it says nothing useful."""
    if plan.method == REFINED or (scenario.comparison and scenario.comparison_current):
        return t("These hubs are judged by their cost in vehicles")
    if plan.lower_bound is None and not plan.solve_seconds:  # as `hubs.allocate` leaves it
        return t("These hubs were given, not chosen by the model")
    return (
        t("{proof}, in the hub model's own terms and not in vehicles", proof=proof_text(plan, t))
        if plan.gap is not None
        else proof_text(plan, t)
    )


def caveats(scenario: Scenario) -> Iterator[Message]:
    """Where a result is not what its method's name, or a missing row, would suggest."""
    yield from _undivided_shipments(scenario)
    yield from doubts_about_rates(scenario.network)
    if scenario.hub_plan and scenario.hub_plan.method == REFINED:
        yield Message("These hubs were chosen by their cost in vehicles, not by the hub model's cost.")
    compared = {option.kind for option in scenario.comparison.options} if scenario.comparison else None
    if compared and "today" not in compared and scenario.network.todays_hubs:
        yield TODAYS_LEFT_OUT
    if scenario.load_plan:
        yield from unapplied_limits(scenario)
    if scenario.load_plan and scenario.load_plan.method == GREEDY:
        yield Message("The MIP found no answer in time, so this load plan was routed greedily.")


def unapplied_limits(scenario: Scenario) -> Iterator[Message]:
    rules = scenario.settings.loads
    if scenario.network.fleet.has_limits and rules.limits and not rules.clock:
        yield Message(
            "The numbers of vehicles available are not applied: they need departure times (--clock), and "
            "this plan has none."
        )


def prominent_warnings(scenario: Scenario) -> list[Message]:
    """What every document says before anything else."""
    return [*([MADE_UP] if scenario.made_up else []), *_undivided_shipments(scenario)]


def sheet_note(scenario: Scenario) -> Message:
    """The one assumption that a terminal needs to read its own sheet."""
    if scenario.days == 1:
        return Message("Weights are those of the planned day; each day's will differ.")
    return Message(
        "Weights are the mean of {days:,} dispatch days; each day's will differ.", days=scenario.days
    )


def assumptions(scenario: Scenario, empties: Empties | None = None) -> Iterator[Message]:
    """The caveats, then all the rest. `empties` are the load plan's, if the caller has them already."""
    yield from caveats(scenario)
    yield from _data(scenario)
    if scenario.hub_plan:
        yield from _hub_model(scenario)
    if scenario.load_plan:
        for rule in RULES:
            yield from rule.assumed(scenario.settings.loads, scenario.network)
        yield from _loading(scenario, scenario.load_plan)
        yield from _returns(empties or empties_of(scenario, scenario.load_plan), scenario.load_plan)


def rules_in_force(scenario: Scenario) -> list[Message]:
    """The rules on loads, each in a few words."""
    return [words for rule in RULES for words in rule.in_force(scenario.settings.loads, scenario.network)]


def rules_line(scenario: Scenario) -> Message:
    """Short enough to stand above the plan."""
    return Message("Rules: {rules}.", rules=listed(rules_in_force(scenario)))


def expected_cost_text(plan: LoadPlan) -> Message | None:
    if plan.expected_cost is None:
        return None
    return Message(
        "Over days that vary, the load plan is expected to cost {expected} a day, beside {mean} on the mean"
        " day.",
        expected=money(plan.expected_cost),
        mean=money(plan.cost),
    )


def estimate_errors(sources: Collection[KmSource]) -> list[Message]:
    """How wrong distances from these sources can be."""
    return [error for source, error in _ESTIMATE_ERRORS.items() if source in sources]


def unknown_to_hub_model(scenario: Scenario) -> Iterator[Message]:
    network, counted = scenario.network, scenario.settings.loads.returns == "counted"
    if counted or network.contracted or any(kind.cost_per_trip for kind in network.fleet.types):
        yield Message("The hub model leaves out charges per trip, contracted prices and empty returns.")


def _undivided_shipments(scenario: Scenario) -> Iterator[Message]:
    """A warning if shipments of several dates count as one day's, in a month that the results are for."""
    settings, dates = scenario.settings, dict(scenario.file_notes.dates)
    days = scenario.days_by_month(settings.month if scenario.load_plan else settings.hub_month)
    counts = [len(dates.get(month, ())) for month in days if days[month] == 1]
    if max(counts, default=0) > 1:
        yield Message(
            "Shipments of {count:,} different dates are counted as one day's, so the daily figures are too"
            " high. Set the dispatch days.",
            count=max(counts),
        )


def _data(scenario: Scenario) -> Iterator[Message]:
    network, settings = scenario.network, scenario.settings
    if scenario.days > 1:
        yield Message("The demand is spread evenly over {days:,} dispatch days.", days=scenario.days)
    else:
        yield Message("The demand's weights are those of one dispatch day.")
    if towns := scenario.file_notes.assumed_towns:
        yield Message(
            "The freight of {count:town|towns} is assumed to go through the nearest terminal.",
            count=len(towns),
        )
    yield from _fleet(network.fleet)
    if any(terminal.fixed_cost is None for terminal in network.terminals):
        yield Message(
            "A hub with no fixed cost in the data is assumed to cost R${cost:,.2f} per dispatch day.",
            cost=settings.hubs.hub_cost,
        )
    pairs = pairs_by_source(network)
    sources = (KmSource.REVERSED, KmSource.STRAIGHT_LINE, KmSource.SHORTEST_PATH)
    estimated = sum(pairs.get(source, 0) for source in sources)
    if estimated:
        yield Message(
            "Distances are estimates for {estimated:,} of the {pairs:,} pairs of terminals.",
            estimated=estimated,
            pairs=sum(pairs.values()),
        )
        yield from estimate_errors([source for source in sources if pairs[source]])


def _fleet(fleet: Fleet) -> Iterator[Message]:
    if not fleet.in_reais:
        yield RELATIVE_UNITS
    for kind in fleet.types:
        capacity = Message("{kg:,.0f} kg", kg=kind.capacity_kg)
        if kind.capacity_m3:
            capacity = Message("{kg:,.0f} kg and {m3:,.0f} m³", kg=kind.capacity_kg, m3=kind.capacity_m3)
        yield Message(
            "{type}: carries {capacity} and costs R${cost:,.2f} per km{per_trip}, however full it is.",
            type=kind.name,
            capacity=capacity,
            cost=kind.cost_per_km,
            per_trip=Message(" plus R${cost:,.2f} per trip", cost=kind.cost_per_trip)
            if kind.cost_per_trip
            else "",
        )
        if not kind.empty_per_km:
            yield Message("{type} is hired one way, and need not come back.", type=kind.name)
        elif kind.empty_cost_per_km:
            yield Message("{type}: an empty km costs R${cost:,.2f}.", type=kind.name, cost=kind.empty_per_km)
    if antt.is_used_in(fleet):
        yield antt.LIMITS


def _hub_model(scenario: Scenario) -> Iterator[Message]:
    settings = hubs.resolved(scenario.settings.hubs, scenario.network.fleet)
    names = Names(scenario.network)
    yield Message(
        "The hub model charges R${rate:,.4f} per tonne and km, times {chi:.2f} for collection, {alpha:.2f}"
        " between hubs and {delta:.2f} for distribution.",
        rate=1000 * (settings.rate or 0.0),
        chi=settings.chi,
        alpha=settings.alpha,
        delta=settings.delta,
    )
    yield from unknown_to_hub_model(scenario)
    if scenario.hub_demand.local_kg:
        yield Message("The hub model sends local freight to a hub and back, though it needs no vehicle.")
    if scenario.settings.hubs_on_all_months:
        yield Message("Hubs were chosen for the mean of all months.")
    if settings.hub_count:
        yield Message("The number of hubs was fixed at {count:,}.", count=settings.hub_count)
    if settings.open:
        yield Message("Required to be hubs: {names}.", names=names.listed(settings.open))
    if settings.closed:
        yield Message("Not allowed to be hubs: {names}.", names=names.listed(settings.closed))


def _loading(scenario: Scenario, plan: LoadPlan) -> Iterator[Message]:
    rules = scenario.settings.loads
    if estimated := estimated_lanes(scenario.network, plan):
        yield Message("The distance of {count:lane|lanes} in this plan is an estimate.", count=estimated)
    if scenario.network.contracted:
        yield Message(
            "Of {trips:trip|trips}, {count:has|have} a contracted price. The fleet's prices apply to any "
            "other.",
            count=plan.contracted_trips,
            trips=len(plan.trips),
        )
        if rules.stops:
            yield Message("Contracted prices hold only for trips without stops.")
    if rules.forbidden_lanes:
        lanes = map(Names(scenario.network).path, rules.forbidden_lanes)
        yield Message("Lanes that no vehicle may drive: {lanes}.", lanes=", ".join(lanes))
    if rules.split_above:
        most_kg = splitting_fleet(scenario.network.fleet, rules).largest.capacity_kg
        yield Message("Loads are split above {kg:,.0f} kg.", kg=most_kg)
    if local_kg := scenario.demand.local_kg:
        yield Message("Local freight, which needs no vehicle: {tonnes:,.1f} t/day.", tonnes=local_kg / 1000)
    if has_volumes(plan):
        yield Message("A vehicle's fill is by weight or by volume, whichever is nearer its limit.")
    if plan.has_stops:
        yield FILL_WITH_STOPS


def _returns(empties: Empties, plan: LoadPlan) -> Iterator[Message]:
    yield Message(
        "Empty vehicles come back by the shortest roads, for R${cost:,.0f} per day ({km:,.0f} km),"
        " which is in the total cost."
        if plan.empties
        else "Trips are one-way. Bringing empty vehicles back would add R${cost:,.0f} per day ({km:,.0f} km),"
        " which is not in the total cost.",
        cost=empties.cost,
        km=empties.km,
    )
    if empties.stranded:
        yield Message(
            "{count:empty vehicle has|empty vehicles have} no allowed road back.", count=empties.stranded
        )
