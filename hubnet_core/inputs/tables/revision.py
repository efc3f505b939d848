"""The terminals and distances of a network, when files are read onto one that already exists."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from hubnet_core.inputs.km.distances import complete, listed_km
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Report
from hubnet_core.inputs.schema import TERMINALS
from hubnet_core.inputs.spelling.directory import Directory
from hubnet_core.network import Floats, Network, Terminal


def directory_of(
    listed: Directory | None, onto: Network | None, options: ReadOptions, report: Report
) -> Directory:
    """The terminals of `onto` in their places, then the new ones of the table, then the planner's."""
    terminals = {terminal.id: terminal for terminal in onto.terminals} if onto else {}
    towns = dict(options.towns)
    for terminal in listed.terminals if listed else ():
        old = terminals.get(terminal.id)
        terminals[terminal.id] = _with_typed_cost(terminal, old, report) if old else terminal
        towns.pop(terminal.id, None)
    # With no terminals to go by, every other one in the files would be reported as unknown.
    for terminal in options.new_terminals if terminals else ():
        terminals.setdefault(terminal.id, terminal)
    towns |= listed.towns if listed else {}
    return Directory(list(terminals.values()), towns, options.same_as, listed.codes if listed else None)


def _with_typed_cost(new: Terminal, old: Terminal, report: Report) -> Terminal:
    """A table with no column for a hub's cost leaves it as the planner typed it."""
    has_column = "fixed_cost" in report.headers[TERMINALS.name].positions
    return new if has_column else replace(new, fixed_cost=old.fixed_cost)


def unlisted(listed: Directory | None, onto: Network | None) -> tuple[str, ...]:
    if listed is None or onto is None:
        return ()
    ids = {terminal.id for terminal in listed.terminals}
    return tuple(terminal for terminal in onto.ids if terminal not in ids)


def distances_of(
    terminals: Sequence[Terminal], listed: Floats | None, onto: Network | None
) -> tuple[Floats, NDArray[np.uint8]]:
    """With no table, those that `onto` lists stay. So do its estimates, unless a terminal has moved."""
    if listed is not None:
        return complete(terminals, listed)
    if onto is None:
        return complete(terminals, np.full((len(terminals),) * 2, np.nan))
    size = len(onto.terminals)
    km, source = complete(
        terminals, np.pad(listed_km(onto), (0, len(terminals) - size), constant_values=np.nan)
    )
    if all(
        (old.lat, old.lon) == (new.lat, new.lon) for old, new in zip(onto.terminals, terminals, strict=False)
    ):
        known = np.isfinite(onto.km)
        np.copyto(km[:size, :size], onto.km, where=known)
        np.copyto(source[:size, :size], onto.km_source, where=known)
    return km, source
