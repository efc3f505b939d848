"""A sheet for each terminal's manager: what changes in its dispatches since the earlier plan."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from hubnet_core.errors import HubnetError
from hubnet_core.language import Message, Translator
from hubnet_core.loading.clock import Clock
from hubnet_core.loading.plan import LoadKey
from hubnet_core.outputs.current import Checked
from hubnet_core.outputs.figures.plan_changes import LoadChange, PlanChanges, TerminalChanges
from hubnet_core.outputs.for_people.documents import Table, render, weight_text
from hubnet_core.outputs.names import Names, alphabetical, vehicles_text
from hubnet_core.outputs.wording.assumptions import sheet_note
from hubnet_core.outputs.wording.conclusion import earlier_name
from hubnet_core.scenario import Scenario
from hubnet_core.studies.compare import Calls, LaneChange, TimeChange, departures_of
from hubnet_core.studies.lines.differences import LineChange
from hubnet_core.studies.lines.sheet import weekdays_name
from hubnet_core.studies.nights import Call, call_at
from hubnet_core.timetable import calendar_days, time_text

_Loading = Callable[[LoadChange], str]


def change_sheets_html(scenario: Scenario | Checked, t: Translator, terminal: str | None = None) -> str:
    """For one terminal, or for each. Each terminal with a change starts a printed page."""
    checked = Checked.of(scenario)
    scenario, earlier, plan = checked.scenario, checked.earlier, checked.scenario.load_plan
    if earlier is None or plan is None:
        raise HubnetError(
            Message("Change sheets need a load plan and an earlier plan to compare it with. Replan first.")
        )
    network, names = scenario.network, Names(scenario.network)
    changes = PlanChanges.between(earlier, plan).by_terminal()
    # A terminal that has closed has nobody to read its sheet.
    wanted = sorted(network.ids, key=names.order) if terminal is None else [network.terminal(terminal).id]
    split = _split_pairs([*dict(earlier.paths), *plan.paths])
    rules = scenario.settings.loads
    clocks = (Clock(network, earlier.rules.loads if earlier.rules else rules), Clock(network, rules))
    times = _Times(*clocks, departures_of(plan))
    of_week = checked.line_changes if plan.week or earlier.week else None
    sections = {e: list(_Sheet(e, names, split, t, times).sections(changes.get(e), of_week)) for e in wanted}
    sheets = [(names.with_code(each), sections[each]) for each in wanted if sections[each]]
    unchanged = [
        t("Terminal {terminal}: nothing changes in what it dispatches.", terminal=names(each))
        for each in wanted
        if not sections[each]
    ]
    return render(
        "change_sheets.html",
        scenario,
        t,
        title=t("What changes"),
        against=t("Compared with {earlier}", earlier=earlier_name(scenario, earlier)),
        sheets=sheets,
        has_stops=earlier.has_stops or plan.has_stops or bool(times.departures),
        unchanged=unchanged,
        words={
            "unchanged": t("No change"),
            "rest": t("Whatever is not listed here stays as it was."),
        },
        note=t(sheet_note(scenario)),
    )


def _split_pairs(loads: Iterable[LoadKey]) -> set[tuple[str, str]]:
    return {(origin, destination) for origin, destination, part in loads if part > 1}


class _Times(NamedTuple):
    before: Clock
    now: Clock
    departures: Mapping[Calls, tuple[int, ...]]
    """Of the load plan's lines. Empty without the clock."""


class _Section(NamedTuple):
    title: str
    table: Table
    layout: str = ""
    """The class in the style sheet that sets its columns' widths."""


@dataclass(frozen=True)
class _Sheet:
    terminal: str
    names: Names
    split: set[tuple[str, str]]
    """The pairs whose freight travels in several parts, in either plan."""
    t: Translator
    times: _Times

    def sections(
        self, changes: TerminalChanges | None, of_week: Sequence[LineChange] | None
    ) -> Iterator[_Section]:
        """One for each kind of change. A week's lines take the place of the mean day's."""
        t = self.t
        here = [e for e in of_week or () if any(line and self.terminal in line.calls for line in e[:2])]
        if here:
            rows = [(t(each.describe(self.names)), self._from_now_on(each)) for each in here]
            headings = [t("The change, in the days and times of the first terminal"), t("Here, from now on")]
            yield _Section(t("Changes to the lines that call here"), _table(headings, rows), "line-changes")
        if changes is None:
            return
        before, now = (t("Was loaded for"), self._loaded_before), (t("Load for"), self._loaded_now)
        with_stops = any(
            len(calls) > 2
            for load in changes.redirected
            for calls in (load.line_before(self.terminal), load.line_now(self.terminal))
        )
        redirected = t(
            "Freight to load for another terminal or on another line"
            if with_stops or self.times.departures
            else "Freight to load for another terminal"
        )
        of_vehicles = (
            (t("Lines that run at another time"), self._retimed(changes.retimed)),
            (t("Changes to the vehicles that leave each day"), self._vehicles(changes.lanes)),
            (t("Changes to the vehicles that stop here on their way"), self._vehicles(changes.calling)),
            (t("Changes to the vehicles that end here"), self._vehicles(changes.arriving)),
        )
        of_freight = (
            (redirected, self._freight(changes.redirected, before, now)),
            (t("Transit freight that now passes through here"), self._freight(changes.starts_passing, now)),
            (
                t("Transit freight that no longer passes through here"),
                self._freight(changes.stops_passing, before, weighed=False),
            ),
            (t("New loads"), self._new(changes.new)),
            (t("Loads with no freight this month"), self._ended(changes.ended)),
        )
        if of_week is None:
            yield from (
                _Section(title, table, "vehicle-changes") for title, table in of_vehicles if table.rows
            )
        yield from (_Section(title, table) for title, table in of_freight if table.rows)

    def _from_now_on(self, change: LineChange) -> str:
        """When a changed line's vehicles are at this terminal, by its own calendar."""
        t, line = self.t, change.after
        if line is None or self.terminal not in line.calls:
            return (
                t("no longer calls")
                if change.is_whole
                else t("{count:vehicle|vehicles} fewer", count=change.vehicles)
            )
        if (departs := line.departs) is None:
            return ""

        def when(minutes: int) -> dict[str, object]:
            days = calendar_days(line.weekdays, departs, minutes)
            return {"days": weekdays_name(days), "time": time_text(minutes)}

        arrives, leaves = self._call(self.times.now, line.calls, departs)
        texts = [] if arrives is None else [t("arrives {days} at {time}", **when(arrives))]
        texts += [] if leaves is None else [t("leaves {days} at {time}", **when(leaves))]
        return "; ".join(texts)

    def _call(self, clock: Clock, calls: Calls, departs: int) -> Call:
        return call_at(self.terminal, calls, clock.times(calls, departs))

    def _vehicles(self, lanes: Sequence[LaneChange]) -> Table:
        t = self.t

        def listed(counts: Mapping[str, int]) -> str:
            return vehicles_text(counts) if counts else t("no vehicle")

        def now(lane: LaneChange) -> str:
            at = self._at(self.times.now, lane.calls, self.times.departures.get(lane.calls, ()))
            return f"{listed(lane.after)}: {at}" if at else listed(lane.after)

        by_line = any(lane.stops or lane.end == self.terminal for lane in lanes)
        rows = [
            (
                self.names.path(lane.calls) if by_line else self.names(lane.end),
                listed(lane.before),
                now(lane),
            )
            for lane in lanes
        ]
        return _table([t("Line") if by_line else t("To"), t("Before"), t("Now")], rows)

    def _retimed(self, lines: Sequence[TimeChange]) -> Table:
        t, times = self.t, self.times
        rows = [
            (self.names.path(calls), self._at(times.before, calls, before), self._at(times.now, calls, after))
            for calls, before, after in lines
        ]
        return _table([t("Line"), t("Before"), t("Now")], rows)

    def _at(self, clock: Clock, calls: Calls, departures: Iterable[int]) -> str:
        """When a line's vehicles are at this terminal."""
        t, texts = self.t, []
        for arrives, leaves in (self._call(clock, calls, departs) for departs in departures):
            parts = [] if arrives is None else [t("arrives {time}", time=time_text(arrives))]
            parts += [] if leaves is None else [t("leaves {time}", time=time_text(leaves))]
            texts.append(", ".join(parts))
        return "; ".join(texts)

    def _loaded_before(self, load: LoadChange) -> str:
        here, calls = self.terminal, load.line_before(self.terminal)
        text = self._loaded(load.next_before(here), calls)
        # A line that no longer runs may have called at a terminal that has closed.
        departs = load.departs_before(here) if calls in self.times.departures else None
        return self._leaving(text, self.times.before, calls, departs)

    def _loaded_now(self, load: LoadChange) -> str:
        here, calls = self.terminal, load.line_now(self.terminal)
        text = self._loaded(load.next_now(here), calls)
        return self._leaving(text, self.times.now, calls, load.departs_now(here))

    def _leaving(self, text: str, clock: Clock, calls: Calls, departs: int | None) -> str:
        if departs is None:
            return text
        return f"{text}, {time_text(self._call(clock, calls, departs).leaves or 0)}"

    def _loaded(self, next_terminal: str | None, calls: Calls) -> str:
        """Where a load gets off, and its line if that has stops."""
        t, name = self.t, self.names(next_terminal or "")
        return (
            t("{terminal} (line {line})", terminal=name, line=self.names.path(calls)) if calls[2:] else name
        )

    def _freight(
        self, loads: Sequence[LoadChange], *columns: tuple[str, _Loading], weighed: bool = True
    ) -> Table:
        """A row for the loads that share a final destination and their next terminals and lines."""
        t, lots = self.t, defaultdict(list)
        for load in loads:
            lots[self.names(load.destination), *(loaded(load) for _, loaded in columns)].append(load)
        rows = []
        for (destination, *next_terminals), lot in lots.items():
            origins = ", ".join(sorted((self._named(load.origin, load) for load in lot), key=alphabetical))
            weight = [weight_text(sum(load.weight_kg for load in lot), t)] if weighed else []
            rows.append((destination, origins, *next_terminals, *weight))
        headings = [t("Final destination"), t("Origin"), *(heading for heading, _ in columns)]
        return _table(headings, rows, t("kg/day") if weighed else None)

    def _new(self, loads: Sequence[LoadChange]) -> Table:
        t, names = self.t, self.names
        rows = [
            (
                self._named(load.destination, load),
                names.path(load.now),
                self._loaded_now(load),
                weight_text(load.weight_kg, t),
            )
            for load in loads
        ]
        return _table([t("Final destination"), t("Path"), t("Load for")], rows, t("kg/day"))

    def _ended(self, loads: Sequence[LoadChange]) -> Table:
        t = self.t
        rows = [(self._named(load.destination, load), self.names.path(load.before)) for load in loads]
        return _table([t("Final destination"), t("Earlier path")], rows)

    def _named(self, end: str, load: LoadChange) -> str:
        """A load by one of its ends, with its part if it has several."""
        t, name = self.t, self.names(end)
        is_split = (load.origin, load.destination) in self.split
        return t("{terminal} (part {part})", terminal=name, part=load.part) if is_split else name


def _table(headings: list[str], rows: Iterable[Sequence[str]], weight_heading: str | None = None) -> Table:
    """Columns of text in alphabetical order, and perhaps a last one of weights."""
    in_order = sorted(rows, key=lambda row: [alphabetical(cell) for cell in row])
    weight = [weight_heading] if weight_heading else []
    return Table([*headings, *weight], [False] * len(headings) + [True] * len(weight), in_order)
