"""What hubnet replan, months and sweep do once their flags are parsed."""

from argparse import Namespace
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

import pandas as pd

from hubnet_core.cli import lines, session, week
from hubnet_core.errors import HubnetError, require
from hubnet_core.language import Message, Translator
from hubnet_core.loading import service_of
from hubnet_core.outputs import studies_files
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.export import PLAN_FILES
from hubnet_core.outputs.figures import studies_tables
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.search import Search
from hubnet_core.state.past import Rules
from hubnet_core.studies.hub_advice import sweep
from hubnet_core.studies.lines.best_changes import best_line_changes
from hubnet_core.studies.lines.differences import changes_since
from hubnet_core.studies.monthly.earlier import read_earlier_folder
from hubnet_core.studies.monthly.months import SECONDS_PER_MONTH, plan_months
from hubnet_core.studies.monthly.replan import Replan, as_replan, replan, with_replan
from hubnet_core.studies.outcome import EXPECTED_COSTS, lateness
from hubnet_core.studies.running import stages
from hubnet_core.studies.running.cluster import cluster_workers
from hubnet_core.studies.running.jobs import Workers, local_workers
from hubnet_core.studies.running.runs import searches_trips
from hubnet_core.studies.same_rules import differences, within
from hubnet_core.studies.todays_routing.best_changes import BestChanges, best_changes, best_changes_verdict
from hubnet_core.studies.todays_routing.today import todays_earlier

_HUB_SHARE = 0.1
"""Of a study's time, the most that choosing its hubs may take."""
_CHANGES_SHARE = 0.5
"""Of the time to replan from today, the most that finding its best changes may take."""


def run_replan(args: Namespace) -> None:
    (_replan_from_today if args.previous is None else _replan_from_previous)(args)


def _replan_from_today(args: Namespace) -> None:
    require(not args.same_rules, Message("--same-rules takes the rules of an earlier plan. Give --previous."))
    scenario = session.read_scenario(args)
    if args.week:
        _replan_week(scenario, todays_earlier(scenario), args)
        return
    if scenario.network.lines:
        _replan_from_lines(scenario, args)
        return
    require(
        scenario.network.routing,
        Message(
            "There is nothing to replan from. Give an earlier plan with --previous, or put in DATA today's "
            "lines as lines.csv, or today's routing as routing.csv, with the columns terminal, destination "
            "and next."
        ),
    )
    with session.solving(args, stages.warm_up) as search:
        earlier = todays_earlier(scenario)
        scenario = earlier.on_its_hubs(scenario) if args.hubs is None else scenario
        changes = best_changes(scenario, search.part(_CHANGES_SHARE))
        result = replan(scenario, earlier, args.change_cost, search.part())
    t = Translator(args.language)
    files = studies_files.replan_files(scenario, result, args.csv_style, t, **_extras(args))
    session.write(files | studies_files.best_changes_files(scenario, changes, args.csv_style, t), args)
    session.print_result(with_replan(scenario, result))
    _print_changes(result, "those of today's routing" if args.hubs is None else "those of --hubs")
    _print_best_changes(changes, scenario)


def _replan_week(scenario: Scenario, earlier: EarlierPlan, args: Namespace) -> None:
    with session.solving(args, stages.warm_up) as search:
        result = as_replan(week.planned(scenario, search, args, earlier), earlier, args.change_cost)
    t = Translator(args.language)
    session.write(studies_files.replan_files(scenario, result, args.csv_style, t, **_extras(args)), args)
    planned = with_replan(scenario, result)
    session.print_result(planned, replace(Checked.of(planned), earlier=earlier))
    lines.print_line_changes(changes_since(earlier, result.plan, scenario.network) or [])


def _replan_from_lines(scenario: Scenario, args: Namespace) -> None:
    with session.solving(args, stages.warm_up) as search:
        earlier = todays_earlier(scenario)
        best = best_line_changes(scenario, search.part(_CHANGES_SHARE))
        result = replan(scenario, earlier, args.change_cost, search.part())
    t = Translator(args.language)
    files = studies_files.replan_files(scenario, result, args.csv_style, t, **_extras(args))
    session.write(files | studies_files.line_changes_files(scenario, best, args.csv_style, t), args)
    session.print_result(with_replan(scenario, result))
    _print_changes(result, "today's" if args.hubs is None else "those of --hubs")
    lines.print_line_changes(changes_since(earlier, result.plan, scenario.network) or [])
    lines.print_best_changes(best, Translator(in_reais=scenario.network.fleet.in_reais))


def _print_best_changes(study: BestChanges, scenario: Scenario) -> None:
    t = Translator(in_reais=scenario.network.fleet.in_reais)
    verdict = best_changes_verdict(study, bool(scenario.settings.loads.late_cost))
    steps = (
        (f"Change {step}", f"{each.describe()} It saves {each.saving:,.2f} per day. {each.days_effect}.")
        for step, each in enumerate(study.changes, start=1)
    )
    session.print_lines([("Best changes", " ".join(map(t, verdict))), *steps])


def _replan_from_previous(args: Namespace) -> None:
    earlier = read_earlier_folder(args.previous)
    require(
        earlier.rules or not args.same_rules,
        Message(
            "The earlier plan's summary.json does not give its rules. "
            "Leave out --same-rules, and give them as flags."
        ),
    )
    scenario = session.read_scenario(
        args,
        hub_source="today" if earlier.own_hubs is None else "picked",
        rules=earlier.rules if args.same_rules else None,
    )
    if earlier.rules:
        _warn_of_other_rules(within(earlier.rules, scenario.network), scenario.rules, args.same_rules)
    if args.hubs is None:
        scenario = earlier.on_its_hubs(scenario)
        if gone := [hub for hub in earlier.own_hubs or () if hub not in scenario.load_hubs]:
            session.tell(
                f"warning: these hubs of the earlier plan are no longer terminals: {', '.join(gone)}."
            )
    if args.week:
        _replan_week(scenario, earlier, args)
        return
    if earlier.week:
        session.tell("warning: the earlier plan has a week, and this one is for the mean day. Add --week.")
    with session.solving(args, stages.warm_up) as search:
        result = replan(scenario, earlier, args.change_cost, search)
    files = studies_files.replan_files(
        scenario, result, args.csv_style, Translator(args.language), **_extras(args)
    )
    session.write(files, args)
    session.print_result(with_replan(scenario, result))
    whose = "today's" if earlier.own_hubs is None else "the earlier plan's"
    _print_changes(result, whose if args.hubs is None else "those of --hubs")


def _warn_of_other_rules(earlier: Rules, now: Rules, same_rules: bool) -> None:
    differing = list(differences(earlier, now))
    for difference in differing:
        session.tell(f"warning: {difference}")
    if differing and not same_rules:
        session.tell("To plan under the earlier plan's rules, add --same-rules.")


def run_months(args: Namespace) -> None:
    scenario = _read(args, one_month=args.month is not None).with_settings(hubs_on_all_months=True)
    months = list(scenario.network.months) if scenario.settings.month is None else [scenario.settings.month]
    if scenario.settings.hub_source == "chosen":
        session.warn_of_guessed_hub_cost(scenario)
    with _studying(args, scenario, SECONDS_PER_MONTH * len(months)) as (search, workers):
        scenario = _with_hubs(scenario, search)
        study = plan_months(scenario, search.part(), months, workers)
    _report_failures(study.failures, anything_done=bool(study.plans))
    if skipped := [month for month in months if month not in study.plans and month not in study.failures]:
        session.tell(f"warning: stopped before planning {', '.join(skipped)}.")
    files = studies_files.months_files(
        scenario, study, args.csv_style, Translator(args.language), **_extras(args)
    )
    # A month that failed must not keep the files of an earlier run.
    stale = [f"{studies_files.month_folder(month)}/{name}" for month in months for name in PLAN_FILES]
    session.write(files, args, stale=[*PLAN_FILES, *stale])
    rules = scenario.settings.loads
    for month, plan in study.plans.items():
        service, why = service_of(plan, scenario.network, rules), lateness(plan, rules)
        session.warn_of_late_loads(service, why, studies_files.month_folder(month))
    _print_table(scenario, studies_tables.months_table(scenario, study, binding=True))


def run_sweep(args: Namespace) -> None:
    scenario = _read(args, one_month=True)
    session.warn_of_guessed_hub_cost(scenario)
    with _studying(args, scenario, sweep.DEFAULT_SECONDS) as (search, workers):
        scenario = _with_hubs(scenario, search)
        result = sweep.sweep(scenario, args.vary, args.factors or sweep.FACTORS, search.part(), workers)
    costs = [cost for point in result.points for cost in (point.cost_on_baseline, point.cost_on_chosen)]
    _report_failures(result.failures, anything_done=any(cost is not None for cost in costs))
    session.write(studies_files.sweep_files(scenario, result, args.csv_style), args)
    _print_table(scenario, studies_tables.sweep_table(result).drop(columns="hub_ids"))
    if scenario.settings.loads.variation:
        print(EXPECTED_COSTS)
    times = ", ".join(f"{hub} ({count})" for hub, count in result.times_chosen.items())
    print(f"Hubs recommended, and in how many of {len(result.choices)} cases: {times}")


def _read(args: Namespace, one_month: bool) -> Scenario:
    scenario = session.read_scenario(args, hub_source="chosen", one_month=one_month)
    if args.hubs is None and not args.choose_hubs and scenario.network.todays_hubs:
        return scenario.with_settings(hub_source="today")
    return scenario


def _with_hubs(scenario: Scenario, search: Search) -> Scenario:
    if scenario.settings.hub_source != "chosen":
        return scenario
    return stages.choose_hubs(scenario, search.part(_HUB_SHARE))


@contextmanager
def _studying(
    args: Namespace, scenario: Scenario, default_seconds: float
) -> Iterator[tuple[Search, Workers]]:
    """The workers are ready before the search's clock starts."""
    if args.seconds is None and args.iterations is None:
        args.seconds = default_seconds
    stops = searches_trips(scenario)
    with (
        cluster_workers(args.scheduler, stops=stops) if args.scheduler else local_workers() as workers,
        session.solving(args, stages.warm_up) as search,
    ):
        yield search, workers


def _extras(args: Namespace) -> dict[str, bool]:
    return {"xlsx": args.xlsx, "report": args.report}


def _report_failures(failures: Mapping[str, Message], anything_done: bool) -> None:
    if failures and not anything_done:
        raise HubnetError(next(iter(failures.values())))
    require(anything_done, Message("Stopped before the search began, so there is no new result."))
    for run, reason in failures.items():
        session.tell(f"warning: {run} failed, and is left out: {reason}")


def _print_changes(result: Replan, whose_hubs: str) -> None:
    counts = studies_files.replan_summary(result)
    moved, charge = len(result.reroutes), result.change_charge
    lines = {
        "Hubs used": whose_hubs,
        "Rerouted": f"{moved:,} of {result.continuing:,} continuing loads, {len(result.forced):,} forced",
        "Loads": f"{result.new_loads:,} new, {result.ended_loads:,} ended",
        "Vehicle changes": f"{counts['vehicles_added']:,} added, {counts['vehicles_removed']:,} removed",
        "Change charge": f"{charge:,.2f} at {result.change_cost:,.2f} a reroute, apart from the cost",
    }
    session.print_lines(lines.items())
    if result.new_loads and not result.continuing:
        session.tell(
            "warning: no load continues from the earlier plan. Check that --previous is this network's."
        )


def _print_table(scenario: Scenario, table: pd.DataFrame) -> None:
    hubs, hub_cost = scenario.load_hubs, scenario.settings.hubs.hub_cost
    print(f"Per dispatch day{', with made-up demand' if scenario.made_up else ''}.")
    if scenario.settings.loads.returns == "counted":
        print("Costs include the empty returns.")
    print(f"Hubs: {', '.join(hubs) or 'none'}")
    if any(terminal.fixed_cost is None for terminal in scenario.network.terminals):
        print(f"Assumed: {hub_cost:,.2f} per day for each hub with no fixed_cost")
    print(table.to_string(index=False, float_format="{:,.2f}".format, na_rep="-"))
