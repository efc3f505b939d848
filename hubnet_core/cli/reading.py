"""Parsed flags -> a scenario that is ready to solve."""

from argparse import Namespace
from dataclasses import fields, replace
from typing import Any

from hubnet_core import inputs
from hubnet_core.cli.flags import OWN_DAYS, expanded
from hubnet_core.cli.lines_file import read_lines_file, without_own_lines
from hubnet_core.cli.progress import FileProgress, tell
from hubnet_core.errors import require
from hubnet_core.hubs.plan import HubSettings
from hubnet_core.inputs import antt, samples
from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.files.sheets import column_position
from hubnet_core.inputs.notes import FileNotes
from hubnet_core.inputs.recall import with_assumed
from hubnet_core.inputs.schema import ALL_TABLES
from hubnet_core.language import Message
from hubnet_core.loading.plan import LoadSettings
from hubnet_core.network import ALL_MONTHS, Fleet, Network
from hubnet_core.outputs.figures import towns
from hubnet_core.outputs.folder import check_room_for_routing, check_writable
from hubnet_core.scenario import HubSource, Scenario, Settings
from hubnet_core.search import Budget
from hubnet_core.state.past import Rules
from hubnet_core.studies.same_rules import within
from hubnet_core.studies.week.planning import DEFAULT_SECONDS as WEEK_SECONDS
from hubnet_core.studies.week.runs import course_of

SAMPLE_PREFIX = "sample:"
_UNTIL_PROVED = 10**12
_OWN_DAYS_IF_DATED = "auto if dated"


def budget_of(args: Namespace) -> Budget:
    unlimited = args.seconds is None and args.iterations is None
    if unlimited and args.command == "hubs" and args.hub_method == "exact":
        return Budget(iterations=_UNTIL_PROVED, seed=args.seed)
    seconds = WEEK_SECONDS if unlimited and vars(args).get("week") else args.seconds
    return Budget(seconds, args.iterations, args.seed)


def read_scenario(
    args: Namespace, *, hub_source: HubSource = "today", one_month: bool = True, rules: Rules | None = None
) -> Scenario:
    """Whatever can be refused is refused here, before any time goes into solving. Flags override `rules`."""
    has_week = vars(args).get("week")
    require(has_week or vars(args).get("on_time") is None, Message("--on-time needs --week."))
    budget = budget_of(args)
    check_writable(args.out)
    days = (rules.days or OWN_DAYS) if rules and args.days is None else args.days
    days = _OWN_DAYS_IF_DATED if has_week and days is None else days
    scenario = read_data(args, days, antt.FLEET if args.fleet else rules.fleet if rules else None)
    if rules:
        loads = within(rules, scenario.network).loads
        scenario = scenario.with_settings(loads=loads, hubs=HubSettings(hub_cost=rules.hub_cost))
    scenario = _with_flags(scenario.with_settings(hub_source=hub_source, budget=budget), args)
    _check(scenario, args, one_month)
    if has_week:
        course_of(scenario)
    return scenario


def _with_flags(scenario: Scenario, args: Namespace) -> Scenario:
    settings, given = scenario.settings, _with_ids(vars(args), scenario.network)
    picked = given.get("hubs")
    return scenario.with_settings(
        month=None if args.month is None else inputs.month_key(args.month, scenario.network),
        hubs=replace(settings.hubs, method=given.get("hub_method", "auto"), **_fields_of(HubSettings, given)),
        hubs_on_all_months=given.get("hubs_on_all_months", False),
        loads=replace(
            settings.loads, method=given.get("load_method", "auto"), **_fields_of(LoadSettings, given)
        ),
        hub_source=settings.hub_source if picked is None else "picked",
        picked_hubs=picked or (),
        hub_cost_given="hub_cost" in given,
    )


def _check(scenario: Scenario, args: Namespace, one_month: bool) -> None:
    month, most_kg = scenario.settings.month, scenario.network.fleet.largest.capacity_kg
    require(
        vars(args).get("split_above", 0) <= most_kg,
        Message("--split-above cannot be more than the largest vehicle holds, {kg:,.0f} kg.", kg=most_kg),
    )
    if scenario.settings.loads.one_next_stop and args.command not in ("months", "sweep"):
        check_room_for_routing(args.out)
        require(
            args.out.resolve() != expanded(args.data).resolve(),
            Message(
                "In DATA, the plan's routing.csv would be read as today's routing. Choose another --out."
            ),
        )
    if one_month:
        require(
            month != ALL_MONTHS or args.command == "hubs",
            Message("A load plan is for one month. Only the hubs command takes --month all."),
        )
        scenario.demand_of(month)
    if scenario.settings.hub_source == "today" and not scenario.network.todays_hubs:
        tell("warning: no terminal is marked as a hub in the terminals table.")


def read_data(args: Namespace, days: int | str | None, fleet: Fleet | None = None) -> Scenario:
    """DATA and --demand, with their dispatch days. A `fleet` takes the place of DATA's."""
    key = args.data.removeprefix(SAMPLE_PREFIX) if args.data.startswith(SAMPLE_PREFIX) else None
    path = expanded(args.data) if key is None else samples.sample_folder(key)
    sample = samples.SAMPLES.get(key or "")
    fixed = days if isinstance(days, int) else sample.days if sample else 1
    options = replace(
        _options(args, None if days in (OWN_DAYS, _OWN_DAYS_IF_DATED) else max(fixed, 1)), fleet=fleet
    )
    if lines_file := vars(args).get("lines"):
        options = without_own_lines(path, options)
    reading = inputs.read_network(path, options, args.demand, None if args.quiet else FileProgress())
    if days == _OWN_DAYS_IF_DATED:
        if not reading.dates_per_month:
            return read_data(args, None, fleet)
        days = OWN_DAYS
    network, headers = reading.network, reading.report.headers
    if lines_file:
        own = read_lines_file(lines_file, reading, options)
        network, headers = replace(network, lines=own.network.lines), {**headers, **own.report.headers}
        _tell_report(own.report, args.quiet)
    _check_columns(options, replace(reading.report, headers=headers))
    if args.demand or not sample:
        _tell_report(reading.report, args.quiet)
    settings = Settings(days=fixed, loads=LoadSettings(lanes=sample.lanes) if sample else LoadSettings())
    if days == OWN_DAYS:
        settings = replace(settings, month_days=reading.month_days())
        own_days = dict(settings.month_days).get(inputs.month_key(args.month or "", network))
        network = inputs.with_monthly_costs(
            network, reading.monthly_costs, own_days or reading.dates_per_month
        )
        if not reading.dates_per_month:
            tell("warning: the shipments of a month have one date, so their weights count as one day's.")
    notes = FileNotes(dates=tuple(reading.dates.items()), served_by=tuple(reading.served_by.items()))
    notes = with_assumed(notes, reading, network.months)
    if reading.assumed:
        tell(f"note: the plan's folder gets {towns.NAME}.csv. Correct it, and save it in DATA as towns.csv.")
    path = path.resolve()
    made_up = any(s.made_up and samples.sample_folder(key) == path for key, s in samples.SAMPLES.items())
    name = (path.name if path.is_dir() else path.stem).encode(errors="replace").decode()
    return Scenario(
        network,
        settings,
        str(sample.title) if sample else name,
        made_up and not args.demand,
        file_notes=notes,
    )


def _options(args: Namespace, days: int | None) -> inputs.ReadOptions:
    answers: dict[str, Any] = {
        name: answer.value
        for name, question in inputs.QUESTIONS.items()
        for answer in question.answers
        if getattr(args, question.flag.removeprefix("--").replace("-", "_")) == answer.word
    }
    columns: dict[str, dict[str, int | None]] = {}
    known = [f"{table.name}.{column.name}" for table in ALL_TABLES.values() for column in table.columns]
    for table, column, letters in args.column:
        require(
            f"{table}.{column}" in known,
            Message(
                "There is no column {name}. Choose one: {known}.",
                name=f"{table}.{column}",
                known=", ".join(known),
            ),
        )
        columns.setdefault(table, {})[column] = (
            None if letters == "none" else column_position(letters.upper())
        )
    return inputs.ReadOptions(days=days, columns=columns, same_as=dict(args.same_as), **answers)


def _check_columns(options: inputs.ReadOptions, report: inputs.Report) -> None:
    """The reader passes over a position that the header does not reach."""
    for table, picked in options.columns.items():
        found = report.headers[table].positions if table in report.headers else {}
        for column, position in picked.items():
            require(
                found.get(column) == position,
                Message(
                    "The files have no such column for {name}. Check its letter.", name=f"{table}.{column}"
                ),
            )


def _tell_report(report: inputs.Report, quiet: bool) -> None:
    """What changes the numbers comes first. With `quiet`, the tally is told only if rows were left out."""
    for caution in report.cautions:
        tell(f"warning: {caution}")
    for note in report.notes:
        tell(f"note: {note}")
    if not quiet or any(tally.left_out for tally in report.tallies.values()):
        for line in report.tally_lines():
            tell(str(line))


def _fields_of(settings: type, given: dict[str, Any]) -> dict[str, Any]:
    return {field.name: given[field.name] for field in fields(settings) if field.name in given}


def _with_ids(flags: dict[str, Any], network: Network) -> dict[str, Any]:
    """The flags, with each terminal in them as its id."""

    def ids(names: list[str]) -> tuple[str, ...]:
        return tuple(_terminal_id(name, network) for name in names)

    changes: dict[str, Any] = {
        name: ids(flags[name]) for name in ("open", "closed", "hubs") if flags.get(name) is not None
    }
    if "forbidden_lanes" in flags:
        changes["forbidden_lanes"] = tuple(map(ids, flags["forbidden_lanes"]))
    return flags | changes


def _terminal_id(text: str, network: Network) -> str:
    if text not in network.positions and (folded := fold(text)):
        alike = [t.id for t in network.terminals if folded in (fold(t.id), fold(t.name))]
        text = alike[0] if len(alike) == 1 else text
    return network.terminal(text).id
