"""The terminal at one end of each shipment, whether the demand names a terminal or a town."""

import re
from dataclasses import replace

import numpy as np
import pyarrow as pa

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.files.sheets import Cells
from hubnet_core.inputs.report import Report, quoted
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.spelling import places
from hubnet_core.inputs.spelling.directory import NOWHERE, Directory, loose_id
from hubnet_core.inputs.spelling.places import Town
from hubnet_core.inputs.spelling.postal import says_postal
from hubnet_core.inputs.values.coverage import REACH_KM, Coverage, no_nearest, town_label
from hubnet_core.language import Message
from hubnet_core.network import Ints

_SAYS_TERMINAL = re.compile(r"filial|\bfil\b|unid|terminal|sigla|\bbase\b|branch|depot|sucursal|\bhub\b")
_SAYS_TOWN = re.compile(r"cidade|\bcid\b|mun|ibge|city|town|ciudad")

Found = int | Message | None
"""A terminal's position; or why a town has none; or None to look the text up among the terminals."""


def end_positions(listing: Listing, end: str, coverage: Coverage, report: Report) -> Ints:
    """For the "origin" or the "destination". NOWHERE where a fault has been reported."""
    cells, directory = listing.cells[end], coverage.directory
    heading = fold(cells.spot(0).column) if len(cells) else ""
    columns = [cells, listing.cells.get(f"{end}_state"), listing.cells.get(f"{end}_ibge")]
    are_ids = not any(columns[1:]) and {terminal.id for terminal in directory.terminals} >= {*cells.texts}
    if are_ids or not directory.terminals or _SAYS_TERMINAL.search(heading) or says_postal(heading):
        return directory.positions(cells, report)
    firsts, kind_of_row = _kinds([column for column in columns if column is not None])
    said = [[column.texts[column.codes[row]] if column else "" for column in columns] for row in firsts]
    finder = _Finder(coverage, cells.texts, bool(_SAYS_TOWN.search(heading)))
    found = [finder.find(*texts) for texts in said]
    faults = {int(firsts[kind]): fault for kind, fault in enumerate(found) if isinstance(fault, Message)}
    report.add_alike("error", sorted(faults), lambda row: (cells.spot(row), faults[row]))
    unknown = [town_label(*said[kind][:2]) for kind, fault in enumerate(found) if isinstance(fault, Message)]
    report.unknown_terminals = list(dict.fromkeys([*report.unknown_terminals, *unknown]))
    positions = np.array([at if isinstance(at, int) else NOWHERE for at in found], np.int64)[kind_of_row]
    others = np.array([at is None for at in found], bool)[kind_of_row]
    if others.any():
        positions[others] = directory.positions(cells if others.all() else cells.only(others), report)
    return positions


def with_states(listing: Listing, directory: Directory) -> Listing:
    """For a table of pairs: each end as Town/UF, where its row's state or IBGE code tells namesakes apart."""
    cells, coverage = dict(listing.cells), Coverage(directory, {})
    for end in ("origin", "destination"):
        own, *others = columns = [cells[end], cells.get(f"{end}_state"), cells.get(f"{end}_ibge")]
        if own is None or not any(others) or _SAYS_TERMINAL.search(fold(own.spot(0).column)):
            continue
        firsts, kind_of_row = _kinds([column for column in columns if column is not None])
        said = ([column.text(row) if column else "" for column in columns] for row in firsts)
        texts = pa.array([_with_state(coverage, *texts) for texts in said], pa.string())
        cells[end] = Cells(own.grid, own.rows, own.columns, texts.take(kind_of_row))
    return replace(listing, cells=cells)


def _with_state(coverage: Coverage, text: str, state: str, code: str) -> str:
    """The text stays unless it is a town of that state, and some terminal of its name is elsewhere."""
    directory, coded = coverage.directory, places.town_with_code(code)
    towns = places.towns_named(text, coded.state if coded else state) if coded or state else []
    fits = directory.candidates(text)
    if not towns or text in directory.same_as:
        return text
    there = {at for at in fits if coverage.may_be_in(at, towns[0])}
    if there == fits:
        return text
    return directory.terminals[min(there)].id if len(there) == 1 else f"{text}/{towns[0].state}"


def _kinds(columns: list[Cells]) -> tuple[Ints, Ints]:
    """The first row of each combination of texts, and each row's combination."""
    combined = np.ravel_multi_index(
        [each.codes for each in columns], [len(each.texts) or 1 for each in columns]
    )
    _, firsts, kinds = np.unique(combined, return_index=True, return_inverse=True)
    return firsts, kinds


def _coded(text: str, state: str, code: str) -> Town | None:
    """Some systems number the towns their own way, so a code does not overrule the name of another town."""
    town, named = places.town_with_code(code), places.towns_named(text, state)
    return town if town and (town in named or not named) else places.town_with_code(text)


class _Finder:
    """A text is a town only on evidence: an IBGE code, a state, or a row of the towns table."""

    def __init__(self, coverage: Coverage, texts: list[str], holds_towns: bool) -> None:
        self.coverage, self.directory, self.holds_towns = coverage, coverage.directory, holds_towns
        self.ids = {
            loose_id(terminal.id)
            for terminal in self.directory.terminals
            if not places.split_state(terminal.id)[1]
            and fold(terminal.id) != fold(self.directory.towns.get(terminal.id, terminal.name))
        }
        """Those that are codes, and not just the name of the terminal's town."""
        longest = max(map(len, self.ids), default=0)
        used = [len(text) for text in texts if loose_id(text) in self.ids]
        self.longest_id = max(used, default=longest if max(map(len, texts), default=0) <= longest else 0)
        """Of the codes in this column; 0 if it seems to have none."""

    def find(self, text: str, state: str, code: str) -> Found:
        may_be_terminal = bool(text) and not self.holds_towns
        # Among SAO and BAU, ITU is a new terminal rather than the town of Itu.
        name, state_in_name = places.split_state(text)
        is_like_id = loose_id(text) in self.ids or (len(text) <= self.longest_id and not state_in_name)
        if text in self.directory.same_as or (may_be_terminal and is_like_id):
            return None
        is_terminal = may_be_terminal and self.directory.knows(text)
        if not is_terminal and (town := _coded(text, state, code)):
            return self._serving(town)
        state = state_in_name or places.state_code(state)
        # A terminal's bare name means the terminal, whoever serves the town of that name.
        if (state or not is_terminal) and (listed := self.coverage.as_listed(name, state)) is not None:
            return listed
        if places.is_code(text) and self.holds_towns and not self.directory.knows(text):
            return places.why_unplaced(text)
        return self._by_name(text, name, state) if name and state in places.STATES else None

    def _by_name(self, text: str, name: str, state: str) -> Found:
        towns, directory = places.towns_named(name, state), self.directory
        exact = directory.candidates(town_label(name, state)) or directory.candidates(f"{name}/{state}")
        if len(exact) == 1:
            return min(exact)
        if len(towns) != 1:
            return None if directory.knows(text) or not self.holds_towns else places.why_unplaced(name, state)
        namesakes = directory.candidates(name)
        fitting = {at for at in directory.candidates(text) if self.coverage.may_be_in(at, towns[0])}
        if len(fitting) == 1:
            return min(fitting)
        nearest = self.coverage.nearest(towns[0])
        if namesakes and self.coverage.known(towns[0]) is None and (not nearest or nearest.km > REACH_KM):
            return Message(
                "{town} is no terminal, and far from all of them. {id} is in another town of that name. "
                "Correct the state, add a terminal, or list the town in a towns table.",
                town=towns[0].label,
                id=quoted(directory.terminals[min(namesakes)].id),
            )
        return self._serving(towns[0])

    def _serving(self, town: Town) -> Found:
        position = self.coverage.serving(town)
        return no_nearest(town) if position == NOWHERE else position
