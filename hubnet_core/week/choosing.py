"""An integer programme that picks options for all lines together, with the empty moves that they cause."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import highspy
import numpy as np
from scipy import sparse

from hubnet_core.network import Floats
from hubnet_core.search import Search
from hubnet_core.system.highs import new_highs, run_lp, run_mip
from hubnet_core.timetable import DAY
from hubnet_core.week.options import Option
from hubnet_core.week.standing import Judge, Standing

_NEAREST = 12
"""An empty vehicle may go to so many terminals, besides those to which one goes now."""
_BOTHER, _GAP, _MOST_NODES = 0.002, 0.05, 20
"""In runs, what an option must gain and how near the best the choice must be; and the search's nodes."""
_PER_VEHICLE = 50.0
"""The charge for one too many, in runs."""
_SHORTLIST = 120
"""The options that look best in the relaxation. Only they can be picked."""
_CAUTION, _FELT = 0.2, 2e-4
"""Together, options lose about so much more and gain so much less; and the least share late that counts."""
_SCALE = 1e4

_Row = tuple[str | int, ...]
_Column = tuple[float, dict[_Row, float]]
"""Its cost, and its entries by row."""


def choose(
    judge: Judge,
    standing: Standing,
    options: Sequence[Option],
    room: Floats,
    spare: Floats,
    price: float,
    most: int,
    search: Search,
) -> list[int]:
    """The places of at `most` so many options. Lateness beyond each trial's `room` costs `price` a share.

    `spare` is by type: about how many more vehicles there are.
    """
    run = standing.cost / max(standing.vehicles.sum(), 1) or 1.0
    columns = [(each.cost + _BOTHER * run, _entries(judge, standing, each)) for each in options]
    columns += _empty_moves(judge, standing, _PER_VEHICLE * run)
    limits: dict[_Row, tuple[float, float]] = {("count",): (0, most)}
    for trial, share in enumerate(room):
        limits["late", trial] = -np.inf, _SCALE * share
        columns.append((price / _SCALE, {("late", trial): -1.0}))
    for kind in np.flatnonzero(np.isfinite(spare)).tolist():
        more_columns, more_limits = _fleet(judge, standing, kind, spare[kind], options)
        columns, limits = columns + more_columns, limits | more_limits
        if standing.spare[kind] < 0:
            rows = (name for name in more_limits if name[0] == "fleet")
            columns.append((_PER_VEHICLE * run, dict.fromkeys(rows, -1.0)))
    for kind, circuit in standing.circuits.items():
        size = len(judge.network.ids)
        lacks = np.bincount(circuit.turns["start"], None, size) - np.bincount(
            circuit.turns["end"], None, size
        )
        limits |= {("balance", kind, at): (count, count) for at, count in enumerate(lacks.tolist())}
    values = _solved(columns, limits, len(options), run, search)
    return [] if values is None else np.flatnonzero(values[: len(options)] > 0.5).tolist()


def _entries(judge: Judge, standing: Standing, option: Option) -> dict[_Row, float]:
    entries, place = defaultdict[_Row, float](float), judge.network.positions
    entries[("count",)] = 1.0
    for trial, share in enumerate(option.late.tolist()):
        entries["late", trial] = _SCALE * (share + _CAUTION * abs(share))
    for service, day, kind, step in option.changes:
        calls, is_own = judge.roster.services[service].calls, kind in standing.circuits
        entries["slot", option.family, day] = 1.0
        if judge.roster.available[kind] < np.inf:
            entries[("most", kind, service, day) if is_own else ("fleet", kind, day)] += step
        if is_own:
            entries["balance", kind, place[calls[-1]]] += step
            entries["balance", kind, place[calls[0]]] -= step
    entries |= {("apart", option.family, day): 1.0 for day in _days_affected(judge, standing, option)}
    return entries


def _days_affected(judge: Judge, standing: Standing, option: Option) -> list[int]:
    """Less room on two runs in a row does far more harm than on either alone, so it takes two rounds."""
    whole, days = judge.roster.families[option.family][-1], {each.day for each in option.changes}
    runs = standing.vehicles[whole].sum(axis=1).tolist()
    running = [day for day, count in enumerate(runs) if count]
    for service, day, _, step in option.changes:
        runs[day] += step * (service == whole)
    if all(runs[day] for day in running) and option.late.max() <= _FELT:
        return []
    if len(days) > 1:
        return running
    return [day for at, day in enumerate(running) if {day, running[at - 1]} & days]


def _fleet(
    judge: Judge, standing: Standing, kind: int, spare: float, options: Sequence[Option]
) -> tuple[list[_Column], dict[_Row, tuple[float, float]]]:
    """An own vehicle is taken to stay with its line, so a line ties up those of its busiest weekday."""
    vehicles, days = standing.vehicles[:, :, kind], range(standing.vehicles.shape[1])
    if kind not in standing.circuits:
        left = judge.roster.available[kind] - vehicles.sum(axis=0)
        return [], {("fleet", kind, day): (-np.inf, left[day]) for day in days}
    asked = {change.service for each in options for change in each.changes if change.kind == kind}
    tied, most = np.maximum(judge.circulation.busy / DAY, 1.0), vehicles.max(axis=1)
    tied *= min(standing.circuits[kind].needed / (tied @ most), 1.0) if most.any() else 1.0
    columns, limits = list[_Column](), dict[_Row, tuple[float, float]]()
    for at in sorted(asked):
        limits |= {("most", kind, at, day): (-np.inf, -vehicles[at, day]) for day in days}
        columns.append((0.0, {("fleet", kind): tied[at], **{("most", kind, at, day): -1.0 for day in days}}))
    return columns, limits | {("fleet", kind): (-np.inf, spare + sum(tied[at] * most[at] for at in asked))}


def _empty_moves(judge: Judge, standing: Standing, stranded: float) -> Iterator[_Column]:
    place, km = judge.network.positions, judge.circulation.km
    ends = np.unique([place[each.calls[call]] for each in judge.roster.services for call in (0, -1)])
    nearest = ends[np.argsort(km[np.ix_(ends, ends)], axis=1, kind="stable")[:, : _NEAREST + 1]]
    near = {(start, end) for start, row in zip(ends.tolist(), nearest.tolist(), strict=True) for end in row}
    for kind, circuit in standing.circuits.items():
        turns, per_km = circuit.turns, judge.network.fleet.types[kind].empty_per_km
        driven = zip(turns["end"].tolist(), turns["start"][turns["after"]].tolist(), strict=True)
        for start, end in sorted({*near, *driven, *((end, start) for start, end in near)}):
            if start != end:
                cost = per_km * km[start, end] if km[start, end] < np.inf else stranded
                yield cost, {("balance", kind, start): -1.0, ("balance", kind, end): 1.0}


def _solved(
    columns: Sequence[_Column],
    limits: dict[_Row, tuple[float, float]],
    binary: int,
    unit: float,
    search: Search,
) -> Floats | None:
    """The first columns are `binary`. A row that has no limits adds up to at most 1."""
    rows = {name: at for at, name in enumerate(limits)}
    cells = [
        (v, rows.setdefault(name, len(rows)), at) for at, c in enumerate(columns) for name, v in c[1].items()
    ]
    values, row_of, column_of = zip(*cells, strict=True)
    matrix = sparse.csc_array((values, (row_of, column_of)), (len(rows), len(columns)))
    model, is_binary = highspy.HighsLp(), np.arange(len(columns)) < binary
    model.num_col_, model.num_row_ = len(columns), len(rows)
    model.col_cost_ = np.array([cost for cost, _ in columns]) / unit
    model.col_lower_, model.col_upper_ = np.zeros(len(columns)), np.where(is_binary, 1.0, np.inf)
    model.row_lower_, model.row_upper_ = np.array([limits.get(name, (0, 1)) for name in rows], float).T
    entries = model.a_matrix_
    entries.start_, entries.index_, entries.value_ = matrix.indptr, matrix.indices, matrix.data
    highs = new_highs(mip_abs_gap=_GAP, mip_rel_gap=0.1, mip_allow_restart=False, mip_pscost_minreliable=0)
    highs.passModel(model)
    if run_lp(highs, search) != highspy.HighsModelStatus.kOptimal:
        return None
    relaxed = highs.getSolution()
    promise = np.array(relaxed.col_dual[:binary]) - np.array(relaxed.col_value[:binary])
    left_out = np.argsort(promise, kind="stable")[_SHORTLIST:].astype(np.int32)
    highs.changeColsBounds(len(left_out), left_out, np.zeros(len(left_out)), np.zeros(len(left_out)))
    whole = np.full(binary, highspy.HighsVarType.kInteger)
    highs.changeColsIntegrality(binary, np.arange(binary, dtype=np.int32), whole)
    return run_mip(highs, search.part(iterations=_MOST_NODES)).values
