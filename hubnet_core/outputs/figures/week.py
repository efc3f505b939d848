"""A timetable over a month, as tables and in words."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from hubnet_core.inputs.cells import join_path
from hubnet_core.language import Message, Translator, joined, money
from hubnet_core.language.months import month_name
from hubnet_core.outputs.network_files import lines_table
from hubnet_core.scenario import EarlierPlan, Scenario
from hubnet_core.studies.lines.sheet import weekdays_name
from hubnet_core.studies.lines.today import todays_lines
from hubnet_core.studies.real_days import assumed_variation
from hubnet_core.studies.week.runs import earlier_run, has_dates, todays_run
from hubnet_core.timetable import weekdays_text
from hubnet_core.week.faults import breaches
from hubnet_core.week.freight import DRIFT, GROWTH
from hubnet_core.week.running import ASSUMED_EXTRA_DAYS, WeekRun

FOLDER = "week"
HEADINGS = {
    "calls": Message("Calls at"),
    "on_time": Message("On time (%)"),
    "late_t": Message("Late (t)"),
    "no_room_t": Message("No room (t)"),
    "not_running_t": Message("Not running (t)"),
    "too_slow_t": Message("Too slow (t)"),
    "worst_weekday": Message("Worst on"),
    "weekdays": Message("Weekdays"),
}
HOW_RUN = Message(
    "Freight that finds no room waits for the next departure, the most urgent first. Nothing extra is hired, "
    "and nothing runs on a weekday with no shipments. The cost has empty returns and handling, but no hubs."
)
HOW_BLAMED = Message(
    "Late freight counts against the last line that left it behind, for lack of room or because it did not "
    "run that day. Too slow: it was late though no line left it behind."
)
_MISSED, _NAMED_LINES, _LEAST_KG = 0.0005, 3, 0.5


def headline(scenario: Scenario, run: WeekRun) -> Message:
    """With the saving on today's lines, if there are any."""
    said = Message(
        "{days}, the timetable costs {cost} and delivers {on_time:.1%} of the tonnes on time.",
        days=_days(scenario),
        cost=money(run.cost),
        on_time=run.on_time,
    )
    if (today := other_today(scenario, run)) is None:
        return said
    said = Message(
        "{said} That is {amount} ({share:.1%}) less than today's lines, which deliver {on_time:.1%}."
        if run.cost <= today.cost
        else "{said} That is {amount} ({share:.1%}) more than today's lines, which deliver {on_time:.1%}.",
        said=said,
        amount=money(abs(today.cost - run.cost)),
        share=abs(run.cost / today.cost - 1) if today.cost else 0.0,
        on_time=today.on_time,
    )
    if run.cost > today.cost and todays_lines(scenario).plan.breaches:
        return Message("{said} Today's lines break some of your rules, which may be why.", said=said)
    return said


def other_today(scenario: Scenario, run: WeekRun) -> WeekRun | None:
    """Today's lines on the same days, unless those are the ones that ran."""
    today = todays_run(scenario)
    return today if today and {e[1:6] for e in today.week.lines} != {e[1:6] for e in run.week.lines} else None


def beside_earlier(scenario: Scenario) -> list[Message]:
    """The week that it was replanned from, on the same dates."""
    earlier = scenario.plan_before
    if not (earlier and earlier.week and (run := earlier_run(scenario, earlier))):
        return []
    text = Message(
        "The earlier timetable would cost {cost}, and deliver {on_time:.1%}.",
        cost=money(run.cost),
        on_time=run.on_time,
    )
    return [text]


def warnings(run: WeekRun) -> Iterator[Message]:
    if (asked := run.week.asked) and run.week.curve and run.on_time < asked - _MISSED:
        yield Message(
            "No timetable was found that delivers the {asked:.1%} asked for. Search for longer, ease the "
            "promises or the limits, or ask for less.",
            asked=asked,
        )
    yield from breaches(run)


def notes(scenario: Scenario, run: WeekRun) -> Iterator[Message]:
    """What a reader must know to trust the figures."""
    if scenario.settings.loads.extra_days is None and not scenario.network.promised_days.keys() >= {
        *run.course.pairs
    }:
        yield Message(
            "Assumed: freight with no promise is due {days:day|days} after a direct trip would deliver it.",
            days=ASSUMED_EXTRA_DAYS,
        )
    if run.week.curve:  # An edit leaves none.
        yield Message(
            "The timetable was also tried on three made-up months, with the days in another order and "
            "{least:.0%} to "
            "{most:.0%} more freight.",
            least=GROWTH,
            most=DRIFT,
        )
    if run.outcome.waiting_kg > _LEAST_KG:
        yield Message(
            "Still waiting three weeks after the month, and counted as late: {tonnes:,.1f} t.",
            tonnes=run.outcome.waiting_kg / 1000,
        )


def how_it_did(scenario: Scenario, earlier: EarlierPlan | None) -> list[Message]:
    """An earlier plan's timetable on this month's own dates. Nothing without those."""
    if (run := earlier_run(scenario, earlier)) is None:
        return []
    said = Message(
        "{days}, the timetable in use costs {cost} and delivers {on_time:.1%} of the tonnes on time.",
        days=_days(scenario),
        cost=money(run.cost),
        on_time=run.on_time,
    )
    worst = [
        Message("{line} ({tonnes:,.1f} t)", line=name, tonnes=tonnes)
        for name, tonnes in late_lines(run).head(_NAMED_LINES)[["line_name", "late_t"]].to_numpy().tolist()
    ]
    return (
        [said, Message("The lines that make most of it late: {lines}.", lines=joined(worst))]
        if worst
        else [said]
    )


def _days(scenario: Scenario) -> Message:
    if has_dates(scenario):
        return Message("On the dates of {month}", month=month_name(scenario.month or ""))
    return Message(
        "On four simulated weeks (assumed: each load varies by {variation:.0%} from day to day)",
        variation=assumed_variation(scenario),
    )


def by_day(scenario: Scenario, run: WeekRun, t: Translator | None = None) -> pd.DataFrame:
    """A row for each date with freight or a cost. What is late counts on the date of its shipment."""
    dates, kg = run.course.month.dates, run.kg_by_day
    frame = pd.DataFrame(
        {
            **(
                {"date": list(map(str, dates))}
                if has_dates(scenario)
                else {"simulated_day": range(1, len(kg) + 1)}
            ),
            "weekday": [_weekdays((each.weekday(),), t) for each in dates],
            "tonnes": (kg / 1000).round(3),
            "late_t": ((kg - run.on_time_by_day).clip(0) / 1000).round(3),
            "on_time": (pd.Series(run.on_time_by_day) / pd.Series(kg)).round(4),
            "cost": run.cost_by_day.round(2),
        }
    )
    return frame[(kg > 0) | (run.cost_by_day > 0)].reset_index(drop=True)


def late_lines(run: WeekRun, t: Translator | None = None) -> pd.DataFrame:
    """The most late freight first."""
    rows = [
        (
            line.name,
            join_path(line.calls),
            *(round(e / 1000, 3) for e in (sum(kg), *kg)),
            _weekdays((day,), t),
        )
        for line, (*kg, day) in zip(run.week.lines, run.blame, strict=True)
        if sum(kg) > _LEAST_KG
    ]
    tonnes = ["late_t", "no_room_t", "not_running_t", "too_slow_t"]
    frame = pd.DataFrame(rows, columns=["line_name", "calls", *tonnes, "worst_weekday"])
    frame = frame.astype(dict.fromkeys(tonnes, float))
    return frame.sort_values("late_t", ascending=False, kind="stable", ignore_index=True)


def empty_moves(run: WeekRun, t: Translator | None = None) -> pd.DataFrame:
    rows = [(*move[:-1], _weekdays(move.weekdays, t)) for move in run.empties]
    return pd.DataFrame(rows, columns=["vehicle_type", "from", "to", "vehicles", "km", "cost", "weekdays"])


def lines(run: WeekRun) -> pd.DataFrame:
    """A contracted price is spelled out, so that the folder stands alone."""
    contracts = run.course.network.contracted
    return lines_table(
        line._replace(cost=price) if (*line.calls, line.vehicle_type) in contracts else line
        for line, price in zip(run.week.lines, run.prices, strict=True)
    )


def folder_tables(run: WeekRun) -> dict[str, pd.DataFrame]:
    """Those of the week's own folder, by their paths from the plan's."""
    rows = [(path[0], path[-1], 1, join_path(path), len(path) - 2) for path in run.week.paths]
    routes = pd.DataFrame(rows, columns=["origin", "destination", "part", "path", "transfers"])
    tables = {"lines": lines(run), "routes": routes, "empty_moves": empty_moves(run)}
    return {f"{FOLDER}/{name}": table for name, table in tables.items()}


def figures(run: WeekRun) -> dict[str, float]:
    return {"cost": round(run.cost, 2), "on_time": round(run.on_time, 6)}


def summary(scenario: Scenario, run: WeekRun) -> dict[str, Any]:
    today = todays_run(scenario)
    return {
        **figures(run),
        "asked": run.week.asked,
        "simulated": not has_dates(scenario),
        "trips_a_week": run.runs,
        "vehicles_needed": run.needed,
        "today_lines": figures(today) if today else None,
        "curve": [{"cost": round(cost, 2), "on_time": round(share, 6)} for cost, share in run.week.curve],
    }


def _weekdays(days: tuple[int, ...], t: Translator | None) -> str:
    return t(weekdays_name(days)) if t else weekdays_text(days)
