"""A page for each terminal's night shift: what arrives and leaves, by the hour."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message, Translator
from hubnet_core.loading.clock import GRACE
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures import departures
from hubnet_core.outputs.figures.tables import vehicle_names
from hubnet_core.outputs.figures.times import length_text, marked_time
from hubnet_core.outputs.for_people.documents import render, weight_text
from hubnet_core.outputs.names import Names
from hubnet_core.outputs.wording.assumptions import sheet_note
from hubnet_core.scenario import Scenario
from hubnet_core.studies.lines.sheet import weekdays_name
from hubnet_core.studies.nights import Connection, Nights, Visit
from hubnet_core.timetable import DAY, HOUR, WORKING_DAYS, ScheduledLine, time_text
from hubnet_core.week.running import WeekRun

_AWAITED = 2 * HOUR
"""A departure names the lines whose freight has less time to spare."""


@dataclass(frozen=True)
class _Lot:
    text: str
    weight: str
    is_tight: bool = False


@dataclass(frozen=True)
class _Group:
    title: str
    lots: list[_Lot]


@dataclass(frozen=True)
class _Row:
    """A vehicle's arrival or departure; or, with no line, a moment of the terminal's own."""

    time: str
    what: str
    line: str = ""
    is_arrival: bool = False
    vehicles: str = ""
    way: str = ""
    notes: list[str] = field(default_factory=list)
    total: str = ""
    groups: list[_Group] = field(default_factory=list)


@dataclass(frozen=True)
class _Sheet:
    terminal: str
    summary: str
    rows: list[_Row]
    empties: str
    legend: str


def branch_pages_html(scenario: Scenario | Checked, t: Translator, terminal: str | None = None) -> str:
    """That of a terminal, or of each at which a vehicle calls. Each starts a printed page."""
    checked = Checked.of(scenario)
    if (nights := checked.nights) is None:
        raise HubnetError(
            Message("Arrivals and departures need an up-to-date load plan with departure times.")
        )
    scenario, plan = checked.scenario, nights.plan
    names, vehicles = Names(scenario.network), vehicle_names(plan)
    called_at = {call for trip in plan.trips for call in trip.calls if terminal in (None, call)}
    run = checked.timetable_run if checked.week else None
    sheets = [
        _Night(nights, here, names, vehicles, t, run).sheet() for here in sorted(called_at, key=names.order)
    ]
    words = {
        "time": t("Time"),
        "line": t("Line"),
        "freight": t("Freight (kg)"),
        "unloaded": t("Leave empty:"),
        "empty": t("No vehicle calls here."),
        "note": t(sheet_note(scenario)),
    }
    return render(
        "branch_pages.html", scenario, t, title=t("Arrivals and departures"), sheets=sheets, words=words
    )


class _Night:
    def __init__(
        self,
        nights: Nights,
        here: str,
        names: Names,
        vehicles: list[str],
        t: Translator,
        week: WeekRun | None,
    ) -> None:
        self._week, self._is_extra_room = week, nights.is_extra_room
        self._plan, self._here, self._names, self._vehicles, self._t = nights.plan, here, names, vehicles, t
        self._hours, self._visits = nights.hours(here), nights.visits(here)

    def sheet(self) -> _Sheet:
        t, hours = self._t, self._hours
        moments = [
            (hours.ready, -1, _Row(time_text(hours.ready), t("This terminal's own freight is ready"))),
            (DAY, -2, _Row("", t("After midnight"))),
            (
                hours.arrive_by + GRACE,
                1,
                _Row(time_text(hours.arrive_by), t("Cut-off: what is in by now is delivered today")),
            ),
        ]
        timed = [*moments, *((visit.time, 0, self._row(visit)) for visit in self._visits)]
        rows = [row for *_, row in sorted(timed, key=lambda each: each[:2])]
        return _Sheet(
            self._names.with_code(self._here),
            self._summary(),
            rows,
            self._empties(),
            " ".join(self._legend()),
        )

    def _summary(self) -> str:
        t, counts = self._t, {True: 0, False: 0}
        for visit in self._visits:
            weekly = sum(line.vehicles * len(line.weekdays) for line in visit.run.together)
            counts[visit.is_arrival] += weekly or visit.run.line.vehicles
        text = t(
            "{arriving:arrival|arrivals} and {leaving:departure|departures} a week."
            if self._week
            else "{arriving:arrival|arrivals} and {leaving:departure|departures}.",
            arriving=counts[True],
            leaving=counts[False],
        )
        if passing := sum(each.weight_kg for v in self._visits if v.is_arrival for each in v.connections):
            sorting = length_text(self._hours.sort)
            text += " " + t("To transfer: {kg:,.0f} kg, with {time} to sort.", kg=passing, time=sorting)
        return text

    def _row(self, visit: Visit) -> _Row:
        t, run = self._t, visit.run
        vehicles = f"{departures.vehicles_of(run)} · {', '.join(self._vehicles[at] for at in run.trips)}"
        if run.together:
            vehicles = "; ".join(self._on_its_days(visit, line) for line in run.together)
        if self._is_extra_room(run):
            total = t("Extra room for the freight that goes this way")
        elif visit.weight_kg:
            kg = weight_text(visit.weight_kg, t)
            total = t("Unload {kg} kg" if visit.is_arrival else "Load {kg} kg", kg=kg)
        else:
            total = t("Nothing to unload" if visit.is_arrival else "Nothing to load")
        return _Row(
            time_text(visit.time),
            t("Arrives" if visit.is_arrival else "Leaves"),
            run.line.name,
            visit.is_arrival,
            vehicles,
            self._way(visit),
            list(self._notes(visit)),
            total,
            list(self._unloaded(visit) if visit.is_arrival else self._loaded(visit)),
        )

    def _on_its_days(self, visit: Visit, line: ScheduledLine) -> str:
        run = visit.run
        time = run.arrives(self._here) if visit.is_arrival else run.leaves(self._here)
        days = self._t(weekdays_name(run.weekdays_at(time or 0, line)))
        text = f"{days}: {line.vehicles} × {line.vehicle_type}"
        return text if line.name == run.line.name else f"{text} ({line.name})"

    def _way(self, visit: Visit) -> str:
        run, names, t = visit.run, self._names, self._t
        calls, place = run.line.calls, run.line.calls.index(self._here)
        if visit.is_arrival:
            start, by = names(calls[0]), ", ".join(map(names, calls[1:place]))
            return (
                t("from {start}, by {stops}", start=start, stops=by)
                if by
                else t("from {origins}", origins=start)
            )
        leaves = run.leaves(self._here) or 0
        onward = (
            f"{names(call)} {marked_time(run.arrives(call) or 0, leaves)}" for call in calls[place + 1 :]
        )
        return t("to {terminals}", terminals=" → ".join(onward))

    def _notes(self, visit: Visit) -> Iterator[str]:
        t, run, here = self._t, visit.run, self._here
        arrives, leaves = run.arrives(here), run.leaves(here)
        if run.line.weekdays != WORKING_DAYS and not run.together:
            days = run.weekdays_at((arrives if visit.is_arrival else leaves) or 0)
            yield t("Only on {weekdays}.", weekdays=weekdays_name(sorted(days)))
        if visit.is_arrival and leaves is not None:
            leg = run.line.calls.index(here) - 1
            aboard = sum(self._plan.trips[at].legs[leg].weight_kg for at in run.trips) - visit.weight_kg
            yield t("Leaves again at {time}.", time=time_text(leaves))
            if round(aboard, 3) > 0:
                yield t("{kg} kg stay aboard.", kg=weight_text(aboard, t))
        if not visit.is_arrival and (marks := list(map(t, departures.driver_marks(run)))):
            yield t("Whole trip: {marks}.", marks="; ".join(marks))
        if run.has_chosen_time:
            yield t("Time chosen by hubnet.")

    def _unloaded(self, visit: Visit) -> Iterator[_Group]:
        t, tonight, later = self._t, list[_Lot](), list[_Lot]()
        if visit.own_kg:
            is_late = self._hours.is_past_cut_off(visit.time)
            text = t("For here, to deliver tomorrow" if is_late else "For delivery here")
            yield _Group("", [_Lot(text, weight_text(visit.own_kg, t))])
        for each in visit.connections:
            leaves, line = visit.time + each.stay, each.outbound.line
            lot = self._lot(f"{time_text(leaves)} {line.name} {self._names(line.calls[-1])}", each)
            (tonight if leaves < self._hours.begins + DAY else later).append(lot)
        if tonight:
            yield _Group(t("Goes on by"), tonight)
        if later:
            yield _Group(t("Stays for the next night"), later)

    def _loaded(self, visit: Visit) -> Iterator[_Group]:
        """Only the lines that it may have to wait for are named."""
        t, lots = self._t, []
        if visit.own_kg:
            is_early = visit.time < self._hours.ready - GRACE
            text = t("Own freight, of the day before" if is_early else "Own freight")
            lots.append(_Lot(text, weight_text(visit.own_kg, t)))
        if sorted_kg := sum(each.weight_kg for each in visit.connections if each.slack >= _AWAITED):
            lots.append(_Lot(t("Transit, already sorted"), weight_text(sorted_kg, t)))
        if lots:
            yield _Group("", lots)
        if awaited := [each for each in reversed(visit.connections) if each.slack < _AWAITED]:
            yield _Group(t("Just in by"), [self._just_in(visit, each) for each in awaited])

    def _just_in(self, visit: Visit, connection: Connection) -> _Lot:
        line, arrives = connection.inbound.line, visit.time - connection.stay
        return self._lot(f"{time_text(arrives)} {line.name} {self._names(line.calls[0])}", connection)

    def _lot(self, text: str, connection: Connection) -> _Lot:
        return _Lot(text, weight_text(connection.weight_kg, self._t), connection.slack < departures.TIGHT)

    def _empties(self) -> str:
        t, daily = self._t, self._plan.empties.moves if self._plan.empties else ()
        moves = [(e.vehicles, e.vehicle_type, e.path[-1], "") for e in daily if e.path[0] == self._here]
        moves += (
            (e.vehicles, e.vehicle_type, e.end, f" ({t(weekdays_name(e.weekdays))})")
            for e in (self._week.empties if self._week else ())
            if e.start == self._here
        )
        return "; ".join(
            t("{count} × {type} to {terminal}", count=count, type=kind, terminal=self._names(end)) + days
            for count, kind, end, days in moves
        )

    def _legend(self) -> Iterator[str]:
        t = self._t
        connections = [each for visit in self._visits for each in visit.connections]
        if any(each.slack < departures.TIGHT for each in connections):
            yield t("▲ Sort this first: it has under {minutes} min to spare.", minutes=departures.TIGHT)
        yield t(
            "(+1) is the day after it leaves here. Weekdays are the calendar's, at the time shown."
            if self._week
            else "(+1) is the day after it leaves here. V001 and so on are the vehicles of the loading sheet."
        )
        yield from map(t, departures.legend([visit.run for visit in self._visits if not visit.is_arrival]))
        yield t("Times are planned, with no allowance for delays.")
