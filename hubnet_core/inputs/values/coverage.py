"""Which terminal serves each town: as the planner says, or else the nearest."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hubnet_core.inputs.report import Report, Spot, listed, quoted
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.spelling import places
from hubnet_core.inputs.spelling.directory import NOWHERE, Directory
from hubnet_core.inputs.spelling.places import Town
from hubnet_core.inputs.values.coordinates import FAR_KM
from hubnet_core.language import Message

REACH_KM = 300.0
"""Pickup and delivery rounds seldom go farther from their terminal."""


class Nearest(NamedTuple):
    position: int
    km: float


class Dispute(NamedTuple):
    """A row of the towns table that gives a town another terminal than an earlier row did."""

    town: str
    spot: Spot
    other_row: int | None
    terminal: str
    """The id that the earlier row gave."""


def town_label(name: str, state: str = "") -> str:
    """Town/UF, in the gazetteer's spelling if it has the town."""
    if len(towns := places.towns_named(name, state)) == 1:
        return towns[0].label
    name, state_in_name = places.split_state(name)
    return "/".join(filter(None, (name, places.state_code(state) or state_in_name)))


class Coverage:
    def __init__(
        self, directory: Directory, served_by: Mapping[str, str], disputes: Sequence[Dispute] = ()
    ) -> None:
        """`served_by` leads from a `town_label` to a terminal's id."""
        self.directory, self._disputes = directory, disputes
        self._asked: set[str] = set()
        self.assumed: dict[Town, Nearest] = {}
        """The towns that `serving` gave to their nearest terminal."""
        terminals = directory.terminals
        position = {terminal.id: at for at, terminal in enumerate(terminals)}
        self._listed = {
            places.name_key(town): position[id_]
            for town, id_ in (*served_by.items(), *((each.town, each.terminal) for each in disputes))
            if id_ in position
        }
        self._lat, self._lon = np.array([(t.lat, t.lon) for t in terminals], float).reshape(-1, 2).T

    @cached_property
    def _own(self) -> dict[Town, set[int]]:
        """The terminals in each town that has any."""
        own: dict[Town, set[int]] = {}
        for at, terminal in enumerate(self.directory.terminals):
            name = self.directory.towns.get(terminal.id) or terminal.label
            for town in places.towns_named(name, terminal.state):
                if self.may_be_in(at, town):
                    own.setdefault(town, set()).add(at)
        return own

    def may_be_in(self, position: int, town: Town) -> bool:
        """Whether a terminal that bears the town's name is in that town, and not in a namesake."""
        terminal = self.directory.terminals[position]
        if terminal.state in places.STATES:
            return terminal.state == town.state
        return not places.km_between(self._lat[position], self._lon[position], town.lat, town.lon) > FAR_KM

    def as_listed(self, name: str, state: str = "") -> int | None:
        return self._look_up(town_label(name, state)) if self._listed else None

    def _look_up(self, label: str, otherwise: int | None = None) -> int | None:
        self._asked.add(key := places.name_key(label))
        return self._listed.get(key, otherwise)

    def known(self, town: Town) -> int | None:
        """With nothing assumed: the towns table's terminal, or else the only one in the town."""
        own = self._own.get(town, set())
        return self._look_up(town.label, min(own) if len(own) == 1 else None)

    def nearest(self, town: Town) -> Nearest | None:
        km = places.km_between(self._lat, self._lon, town.lat, town.lon)
        return None if np.isnan(km).all() else Nearest(int(np.nanargmin(km)), float(np.nanmin(km)))

    def likely(self, town: Town) -> int:
        """What `serving` would say, with no assumption recorded."""
        if (known := self.known(town)) is not None:
            return known
        return nearest.position if (nearest := self.nearest(town)) else NOWHERE

    def serving(self, town: Town) -> int:
        """NOWHERE if nothing says, and no terminal has coordinates."""
        if (known := self.known(town)) is not None:
            return known
        if (nearest := self.nearest(town)) is None:
            return NOWHERE
        self.assumed[town] = nearest
        return nearest.position

    def assumed_ids(self) -> dict[str, str]:
        return {town.label: self.directory.terminals[near.position].id for town, near in self.assumed.items()}

    def _tell_disputes(self, report: Report) -> None:
        """A carrier lists thousands of towns. One that stands twice matters only if freight names it."""
        needed = [places.name_key(each.town) in self._asked for each in self._disputes]

        def describe(at: int) -> tuple[Spot, Message]:
            town, spot, row, _ = self._disputes[at]
            return spot, Message(
                "Row {row} gives {town} another terminal. Keep one."
                if needed[at]
                else "Row {row} gives {town} another terminal. No freight names it, so neither row was kept.",
                row=row,
                town=quoted(town),
            )

        report.add_alike("error", np.flatnonzero(needed), describe)
        report.add_alike("warning", np.flatnonzero(np.logical_not(needed)), describe)

    def tell_assumptions(self, report: Report) -> None:
        self._tell_disputes(report)
        if not self.assumed:
            return
        message = Message(
            "Assumption: {count:town with no terminal is|towns with no terminal are} served by the nearest "
            "one. Correct this in a towns table.",
            count=len(self.assumed),
        )
        report.warn(Spot(), message)
        farthest = sorted(self.assumed.items(), key=lambda each: -each[1].km)
        if far := [f"{town.label}, {near.km:.0f} km" for town, near in farthest if near.km > REACH_KM]:
            message = Message(
                "{count:town is|towns are} over {km:.0f} km from any terminal. Is a terminal missing? "
                "{towns}",
                km=REACH_KM,
                count=len(far),
                towns=listed(far),
            )
            report.warn(Spot(), message)
        if unplaced := [terminal.id for terminal in self.directory.terminals if terminal.lat is None]:
            message = Message(
                "These terminals are not on the map, so they are no town's nearest: {ids}.",
                ids=listed(unplaced),
            )
            report.warn(Spot(), message)


def no_nearest(town: Town) -> Message:
    return Message(
        "No terminal is on the map, so none is nearest to {town}. "
        "Give the terminals their towns, or add a towns table.",
        town=town.label,
    )


def read_towns(
    listing: Listing, directory: Directory, report: Report
) -> tuple[dict[str, str], list[Dispute]]:
    """The towns table, as `Coverage` takes it. It may name districts that are on no list."""
    cells = listing.cells["town"]
    states, codes = (
        listing.cells[name].each() if name in listing.cells else [""] * len(listing)
        for name in ("state", "ibge")
    )
    positions = directory.positions(listing.cells["terminal"], report)
    served_by: dict[str, str] = {}
    first: dict[str, int] = {}
    errors: dict[int, Message] = {}
    disputes = []
    doubts: dict[int, tuple[str, str]] = {}
    for row, (name, state, code) in enumerate(zip(cells.each(), states, codes, strict=True)):
        name, state = (code, "") if places.town_with_code(code) else (name or code, state)
        towns, label = places.towns_named(name, state), town_label(name, state)
        earlier = first.setdefault(places.name_key(label), row)
        if not name:
            errors[row] = Message("This cell is empty. Fill it in, or delete the row.")
        elif len(towns) > 1 or (places.is_code(name) and not towns):
            errors[row] = places.why_unplaced(name, state)
        elif NOWHERE in (positions[earlier], positions[row]):
            continue
        elif positions[earlier] != positions[row]:
            given = directory.terminals[positions[earlier]].id
            disputes.append(Dispute(label, cells.spot(row), cells.spot(earlier).row, given))
        else:
            served_by[label] = directory.terminals[positions[row]].id
            doubts |= {} if towns else {row: (name, state)}
    report.add_alike("error", list(errors), lambda row: (cells.spot(row), errors[row]))
    report.add_alike(
        "warning", list(doubts), lambda row: (cells.spot(row), places.why_unplaced(*doubts[row]))
    )
    disputed = {places.name_key(each.town) for each in disputes}
    return {town: id_ for town, id_ in served_by.items() if places.name_key(town) not in disputed}, disputes
