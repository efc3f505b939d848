"""A plan beside what the carrier has: vehicles and their rotations, docks, and the room left for growth."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property

import pandas as pd

from hubnet_core import loading
from hubnet_core.inputs.cells import join_path
from hubnet_core.language import Message, joined
from hubnet_core.loading.capacities import transferred_kg
from hubnet_core.loading.plan import LoadPlan
from hubnet_core.loading.rotations import Rotations, rotations_of
from hubnet_core.network import Network
from hubnet_core.outputs.figures.tables import trips, vehicle_names
from hubnet_core.outputs.figures.times import marked_time
from hubnet_core.outputs.names import Names
from hubnet_core.scenario import Scenario
from hubnet_core.studies.headroom import what_breaks_first
from hubnet_core.studies.lines.today import is_todays, todays_lines_if_any
from hubnet_core.studies.vehicle_days import Rotation, each_rotation
from hubnet_core.timetable import DAY, HOUR, NOON

HEADINGS = {
    "own": Message("Own vehicles"),
    "trips_a_day": Message("Trips a day"),
    "needed": Message("Needed"),
    "available": Message("Available"),
    "needed_today": Message("Today's lines need"),
    "max_transfer_kg": Message("Transfer capacity (kg)"),
    "transferred_today_kg": Message("Today's lines (kg)"),
    "rotation": Message("Rotation"),
    "rotation_day": Message("Day of the rotation"),
    "trip": Message("Trip"),
    "empty": Message("Runs empty"),
    "place": Message("Leg or dock"),
    "growth": Message("Overflows at (% more freight)"),
    "used": Message("Now"),
    "limit": Message("Limit"),
    "unit": Message("Unit"),
}
HOW_COUNTED = Message(
    "Own vehicles are counted by rotations, with the fewest empty km, as if every line ran daily. There is "
    "no reserve for repairs. A type that is hired one way counts its trips a day."
)
HOW_GROWN = Message(
    "All freight grows alike, and no load changes its way. A new plan can move freight where there is room: "
    "try that with a what-if."
)


class Usage:
    """Of a plan that is up to date, beside today's lines if there are any."""

    def __init__(self, scenario: Scenario, plan: LoadPlan) -> None:
        self._scenario, self.plan, self.network = scenario, plan, scenario.network

    @cached_property
    def rotations(self) -> Rotations | None:
        return rotations_of(self.plan, self.network, self._scenario.settings.loads)

    @cached_property
    def each_rotation(self) -> list[Rotation]:
        rules = self._scenario.settings.loads
        return list(each_rotation(self.plan, self.rotations, rules)) if self.rotations else []

    @cached_property
    def line_names(self) -> list[str]:
        return [row.name for row in loading.rows_of(self.plan, self.network)]

    @cached_property
    def _today(self) -> LoadPlan | None:
        today = todays_lines_if_any(self._scenario)
        return today.plan if today and not is_todays(self.plan, today) else None

    def tables(self, for_people: bool = False) -> Iterator[tuple[str, pd.DataFrame]]:
        """Those that have anything to say."""
        if self.rotations:
            yield "vehicles_needed", self.vehicles_table()
        if self.each_rotation:
            yield "rotations", self.rotations_table(for_people)
        if limited_docks(self.network, [self.plan]):
            yield "docks", self.docks_table()
        if self.network.has_limits or self.rotations:
            yield "headroom", self.headroom_table()

    def trips_table(self) -> pd.DataFrame:
        """For scripts. Under the clock, it has the trip that each own vehicle drives next."""
        frame, names = trips(self.plan), vehicle_names(self.plan)
        if self.rotations is None:
            return frame
        following = {names[at]: names[then.trip] for at, then in self.rotations.onward.items()}
        return frame.assign(next_trip=[following.get(name, "") for name in frame["vehicle"].tolist()])

    def vehicles_table(self) -> pd.DataFrame:
        needed, counts = self.rotations.needed if self.rotations else {}, self.plan.vehicle_counts
        rows = [
            (kind.name, bool(kind.empty_per_km), counts[kind.name], needed.get(kind.name), kind.available)
            for kind in self.plan.fleet.types
        ]
        frame = pd.DataFrame(rows, columns=["vehicle_type", "own", "trips_a_day", "needed", "available"])
        today = self._today and rotations_of(self._today, self.network, self._scenario.settings.loads)
        frame = frame.astype({"available": "Int64"})
        return frame.assign(needed_today=list(today.needed.values())) if today else frame

    def rotations_table(self, for_people: bool = False) -> pd.DataFrame:
        """A row for each trip and empty move, in driving order. A day runs from noon to noon."""
        codes, rows = vehicle_names(self.plan), []
        for number, (kind, vehicles, drives) in enumerate(self.each_rotation, start=1):
            for trip, start, end, leaves, arrives in drives:
                names = ("", "") if trip is None else (codes[trip], self.line_names[trip])
                departs = (NOON + leaves) % DAY
                minutes = departs, departs + arrives - leaves
                times = [marked_time(each) if for_people else round(each / HOUR, 4) for each in minutes]
                day = leaves // DAY % vehicles + 1
                rows.append((number, kind, vehicles, day, *names, trip is None, start, end, *times))
        when = ["departs", "arrives"] if for_people else ["departs_h", "arrives_h"]
        whose = ["rotation", "vehicle_type", "vehicles", "rotation_day", "trip", "line_name"]
        return pd.DataFrame(rows, columns=[*whose, "empty", "from", "to", *when])

    def docks_table(self) -> pd.DataFrame:
        docks, kg = (
            limited_docks(self.network, filter(None, [self.plan, self._today])),
            transferred_kg(self.plan),
        )
        rows = [
            (at, round(kg.get(at, 0.0), 6), most, round(kg.get(at, 0.0) / most, 4) if most else None)
            for at, most in docks.items()
        ]
        frame = pd.DataFrame(rows, columns=["terminal", "transferred_kg", "max_transfer_kg", "fill"])
        frame = frame.astype(dict.fromkeys(frame.columns[1:], float))
        if self._today:
            before = transferred_kg(self._today)
            frame["transferred_today_kg"] = [round(before.get(at, 0.0), 6) for at in docks]
        return frame

    def headroom_table(self) -> pd.DataFrame:
        """Growth is rounded down, so that the part still holds at that figure."""
        rows = [
            (
                e.name,
                join_path(e.where),
                math.floor(e.growth * 1000 + 1e-6) / 1000,
                round(e.used, 3),
                e.limit,
                e.unit,
            )
            for e in what_breaks_first(self.plan, self.network)
        ]
        return pd.DataFrame(rows, columns=["line_name", "place", "growth", "used", "limit", "unit"])


def limited_docks(network: Network, plans: Iterable[LoadPlan]) -> dict[str, float]:
    """The limit of each hub of these plans that has one, and of any other terminal where they transfer."""
    limits = network.dock_limits
    used = {at for plan in (plans if limits else ()) for at in (*plan.hubs, *transferred_kg(plan))}
    return {at: kg for at, kg in limits.items() if at in used}


def docks_text(plan: LoadPlan, network: Network) -> Message | None:
    names, kg = Names(network), transferred_kg(plan)
    parts = [
        Message(
            "{hub} {used:,.1f} of {most:,.1f}", hub=names(at), used=kg.get(at, 0) / 1000, most=most / 1000
        )
        for at, most in limited_docks(network, [plan]).items()
    ]
    return Message("Tonnes transferred a day: {docks}.", docks=joined(parts)) if parts else None
