"""The steps that every solving command takes: read, solve, write, and print the result."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import PurePosixPath

from hubnet_core.cli import week
from hubnet_core.cli.flags import expanded
from hubnet_core.cli.progress import ProgressLines, compiling_told, stopped_by_ctrl_c, tell
from hubnet_core.cli.reading import budget_of, read_scenario
from hubnet_core.inputs.tables.rates import doubts_about_rates
from hubnet_core.language import Translator
from hubnet_core.language.months import month_name
from hubnet_core.loading.checking.service import Service
from hubnet_core.loading.plan import Empties, LoadPlan
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.export import PLAN_FILES, among_data_text, left_out_text, scenario_files
from hubnet_core.outputs.figures import delivery, promises
from hubnet_core.outputs.figures.capacities import Usage, docks_text
from hubnet_core.outputs.figures.fill import binding_fill, leg_fills
from hubnet_core.outputs.figures.lines import fills_text, line_text, stops_text, trips_by_line
from hubnet_core.outputs.figures.summary import estimated_lanes, km_sources
from hubnet_core.outputs.folder import write_folder
from hubnet_core.outputs.names import Names
from hubnet_core.outputs.wording.assumptions import (
    caveats,
    estimate_errors,
    hub_proof_text,
    prominent_warnings,
    unapplied_limits,
)
from hubnet_core.outputs.wording.display import hub_set_name, proof_text
from hubnet_core.outputs.wording.findings import not_compared, real_days_notes
from hubnet_core.scenario import HubComparison, PricedHubs, Scenario
from hubnet_core.search import Search
from hubnet_core.state.past import Figures
from hubnet_core.studies.lines.breaches import standing
from hubnet_core.studies.lines.today import todays_lines_if_any
from hubnet_core.studies.outcome import Lateness
from hubnet_core.studies.promise_costs import nearly_empty
from hubnet_core.studies.verdicts import hub_advice, hub_cost_is_a_guess

__all__ = [
    "deliver",
    "print_cheaper_today",
    "print_lines",
    "print_result",
    "read_scenario",
    "solving",
    "tell",
    "warn_of_guessed_hub_cost",
    "warn_of_late_loads",
    "write",
]

_MOST_LINES = 5
_READ_AS_LINES = ("lines.csv", "best_changes_lines.csv")


@contextmanager
def solving(args: Namespace, *warm_ups: Callable[[], object]) -> Iterator[Search]:
    """The command's one search. Its clock starts once the kernels are ready."""
    with compiling_told():  # the kernels for stops are compiled later, by the search that needs them
        for warm_up in warm_ups:
            warm_up()
        search = Search(budget_of(args), None if args.quiet else ProgressLines())
        with stopped_by_ctrl_c(search):
            yield search


def deliver(scenario: Scenario, args: Namespace) -> None:
    """Write its plan folder, and print its result."""
    checked, t = Checked.of(scenario), Translator(args.language)
    with compiling_told():
        todays_lines_if_any(scenario)
    write(scenario_files(checked, args.csv_style, t, xlsx=args.xlsx, report=args.report), args)
    print_result(scenario, checked)


def write(files: Mapping[str, bytes], args: Namespace, stale: Iterable[str] = PLAN_FILES) -> None:
    """No sheet of lines is written to DATA or removed from it, since it would be read as today's."""
    data, stale = expanded(args.data).resolve(), list(stale)
    paths = {name: args.out / name for name in (*files, *stale)}
    spared = [
        name for name, path in paths.items() if path.name in _READ_AS_LINES and path.parent.resolve() == data
    ]
    written = {name: content for name, content in files.items() if name not in spared}
    left_out = write_folder(written, args.out, [name for name in stale if name not in spared])
    for name in (name for name in spared if name in files):
        tell(f"warning: {among_data_text(name)}")
    for name in left_out:
        tell(f"warning: {left_out_text(paths[name])}")
    if not args.quiet:
        tell(f"Wrote {len(written) - len(left_out)} files to {args.out}")


def print_result(scenario: Scenario, checked: Checked | None = None) -> None:
    """`checked` is the scenario's, if the caller has it already."""
    checked = checked or Checked.of(scenario)
    warn_of_late_loads(checked.service, checked.lateness)
    print_lines(_result_lines(scenario, checked))
    told = [*prominent_warnings(scenario), *doubts_about_rates(scenario.network)]  # when the files were read
    for caution in unapplied_limits(scenario) if scenario.load_plan else ():
        tell(f"warning: {caution}")
        told.append(caution)
    print_lines(("Note", str(caveat)) for caveat in caveats(scenario) if caveat not in told)


def print_cheaper_today(scenario: Scenario, today: PricedHubs) -> None:
    saving = (scenario.judged_total or 0.0) - today.judged_total
    daily = f"{today.judged_total:,.2f} per day{_expected(today.plan)}"
    cost = f"cost less: {daily}, which is {saving:,.2f} below this plan."
    cost += "" if today.keeps_rules else " They break your hub rules or their transfer capacities."
    step = "hubnet load to plan on today's hubs, or hubnet plan --refine to search for cheaper ones."
    print_lines([("Today's hubs", cost), ("What to run", step)])


def warn_of_guessed_hub_cost(scenario: Scenario) -> None:
    if hub_cost_is_a_guess(scenario):
        tell(
            f"warning: a hub is assumed to cost {scenario.settings.hubs.hub_cost:,.0f} a day. Beside your "
            "own vehicle prices that guess may decide the answer: give --hub-cost, or a fixed_cost column."
        )


def warn_of_late_loads(service: Service, why: Lateness, folder: str = "") -> None:
    """`folder` is that of the plan's files, inside --out."""
    if late := delivery.late_text(service, why):
        tell(f"warning: {late} See {PurePosixPath(folder, 'late_loads.csv')}.")


def print_lines(lines: Iterable[tuple[str, str]]) -> None:
    for label, text in lines:
        print(f"{label:<18}{text}")


def _result_lines(scenario: Scenario, checked: Checked) -> Iterator[tuple[str, str]]:
    t, hubs = Translator(in_reais=scenario.network.fleet.in_reais), scenario.load_hubs
    if scenario.made_up:
        yield "Demand", "made up"
    if given := standing(scenario.load_plan):
        yield "Lines", " ".join(map(t, given))
    yield from week.result_lines(checked, t)
    yield from _today_lines(checked, t)
    if scenario.comparison and scenario.comparison_current:
        yield from _comparison_lines(scenario, scenario.comparison, t)
    yield f"Hubs ({len(hubs)})", ", ".join(hubs)
    if any(scenario.network.terminal(hub).fixed_cost is None for hub in hubs):
        yield "Assumed", f"{scenario.settings.hubs.hub_cost:,.2f} per day for each hub with no fixed_cost"
    if hub_plan := scenario.hub_plan:
        yield "Hub model", f"{hub_plan.cost:,.2f} per day. {hub_proof_text(scenario, hub_plan, t)}."
    if scenario.load_plan:
        yield from _load_lines(scenario, scenario.load_plan, checked.empties, t)
        yield from _usage_lines(Usage(scenario, scenario.load_plan), t)
        yield from _days_lines(checked, t)
    if (now := scenario.figures) and (before := scenario.plan_before) and before.figures:
        yield "Earlier plan", _figures_line(before.figures)
        yield "This plan", _figures_line(now)


def _today_lines(checked: Checked, t: Translator) -> Iterator[tuple[str, str]]:
    if (against := checked.today) and not checked.week:
        yield "Against today", " ".join(map(t, (against.headline, *against.notes)))
    if today := todays_lines_if_any(checked.scenario):
        plan = today.plan
        paid = f"{plan.vehicle_cost:,.2f} per day in trips, as paid"
        rest = "handling and empty returns" if plan.empties else "handling"
        costs = f"{today.cost:,.2f} with {rest}; {today.total_cost:,.2f} with hubs too"
        yield "Today's lines", f"{paid}; {costs}. Breaches: {len(plan.breaches):,}."
    elif against:
        today, expected = against.today, against.today.plan.expected_cost
        costs = f"{today.cost:,.2f} per day, {today.total_cost:,.2f} with its hubs"
        yield (
            "Today's routing",
            costs if expected is None else f"{costs}; expected, without hubs: {expected:,.2f}",
        )
    for reason in not_compared(checked):
        yield "Against today", t(reason)


def _comparison_lines(
    scenario: Scenario, comparison: HubComparison, t: Translator
) -> Iterator[tuple[str, str]]:
    for option in comparison.options:
        remarks = " (recommended)" if comparison.advises and option is comparison.recommended else ""
        remarks += "" if option.keeps_rules else " (breaks the hub rules)"
        cost = f"{option.mean_cost:,.2f} per day{_expected(option.plan)} with {len(option.plan.hubs)} hubs"
        cost += f", over {len(option.month_costs)} months" if option.month_costs else ""
        yield hub_set_name(option.kind, t), cost + remarks
        if docks := docks_text(option.plan, scenario.network):
            yield "", t(docks)
    yield "Verdict", " ".join(map(t, hub_advice(comparison, scenario.network, scenario.settings.loads)))


def _load_lines(
    scenario: Scenario, plan: LoadPlan, empties: Empties, t: Translator
) -> Iterator[tuple[str, str]]:
    total, days = scenario.total_cost or 0.0, scenario.days
    yield "Load plan", f"{plan.cost:,.2f} per day. {proof_text(plan, t, scenario.settings.loads)}."
    if plan.expected_cost is not None:
        yield (
            "Expected cost",
            f"{plan.expected_cost:,.2f} per day when days vary; the above is the mean day's",
        )
    if plan.late_charge:
        yield "Lateness", f"{plan.late_charge:,.2f} per day at --late-cost, which is no part of the cost"
    counts = ", ".join(f"{count} {name}" for name, count in plan.vehicle_counts.items())
    fill = f"{binding_fill(plan):.0%} full" + " (each vehicle's legs weighted by km)" * plan.has_stops
    yield "Trips", f"{counts}; {fill}; {plan.transfers:,} transfers"
    yield from _stops_lines(scenario, plan, t)
    if estimated := estimated_lanes(scenario.network, plan):
        errors = map(t, estimate_errors(km_sources(scenario.network, plan)))
        yield "Estimated", " ".join([f"the distance of {estimated:,} of the plan's lanes.", *errors])
    if scenario.network.rates:
        yield "Contracted", f"the price of {plan.contracted_trips:,} of the {len(plan.trips):,} trips"
    if local_kg := scenario.demand.local_kg:
        yield "Local freight", f"{local_kg:,.0f} kg per day, which needs no vehicle"
    period = f", {total * days:,.2f} over {days} dispatch days" if days > 1 else ""
    yield "Loads and hubs", f"{total:,.2f} per day{period}"
    yield "Loaded trips", f"{plan.vehicle_cost:,.2f} per day, {plan.km:,.0f} km"
    included = "included above" if plan.empties else "not included above"
    yield "Empty returns", f"{empties.cost:,.2f} per day, {included}, {empties.km:,.0f} km"
    if empties.stranded:
        yield "No road back", f"for {empties.stranded:,} empty vehicles, which that leaves out"


def _usage_lines(usage: Usage, t: Translator) -> Iterator[tuple[str, str]]:
    if rotations := usage.rotations:
        counts = (
            f"{kind.name} {rotations.needed[kind.name]:,}"
            + ("" if kind.available is None else f" of {kind.available:,}")
            for kind in usage.plan.fleet.types
        )
        yield "Fleet needed", ", ".join(counts)
    if docks := docks_text(usage.plan, usage.network):
        yield "Docks", t(docks)


def _stops_lines(scenario: Scenario, plan: LoadPlan, t: Translator) -> Iterator[tuple[str, str]]:
    if not (stops := stops_text(plan)):
        return
    yield "Stops", t(stops)
    lines = [trips for trips in trips_by_line(plan).values() if trips[0].stops]
    lines.sort(key=lambda trips: -sum(trip.cost for trip in trips))
    for trips in lines[:_MOST_LINES]:
        line = line_text(plan, trips, Names(scenario.network))
        yield "", f"{line}, {fills_text(leg_fills(plan, trips), t)} full"
    if len(lines) > _MOST_LINES:
        yield "", f"and {len(lines) - _MOST_LINES:,} more with stops, which cost less. See trips.csv."


def _days_lines(checked: Checked, t: Translator) -> Iterator[tuple[str, str]]:
    if days := delivery.days_text(checked.service):
        rules = checked.scenario.settings.loads
        yield "Days", t(days) + ("" if rules.clock else f" Assumed: {rules.km_per_day:,.10g} km a day.")
    if thin := promises.notice(nearly_empty(checked.scenario), Names(checked.scenario.network)):
        yield "Promises' cost", t(thin)
    if detours := delivery.detours_text(checked.service):
        yield "Detours", f"{t(detours)} See detours.csv."
    if notes := real_days_notes(checked):
        yield "Varying days", " ".join(map(t, notes))


def _expected(plan: LoadPlan) -> str:
    """What follows a judged cost."""
    if plan.late_charge:
        return " (with the price on lateness)"
    return "" if plan.expected_cost is None else " (expected)"


def _figures_line(figures: Figures) -> str:
    per_tonne = "" if figures.cost_per_tonne is None else f", {figures.cost_per_tonne:,.2f} per tonne"
    month = f" ({month_name(figures.month)})" if figures.month else ""
    tonnes = figures.weight_kg / 1000
    return f"{figures.total_cost:,.2f} per day, {tonnes:,.1f} t{per_tonne}, {figures.vehicles:,} trips{month}"
