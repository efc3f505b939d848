"""The documents that count, as freight between terminals, and the account of all the others."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa

from hubnet_core.dated import Shipments
from hubnet_core.inputs.cells import number_text
from hubnet_core.inputs.cte.billing import Bills
from hubnet_core.inputs.cte.files import Batch, CteFiles
from hubnet_core.inputs.cte.ledger import COMPLEMENTARY, FREIGHT_THAT_MOVED, Ledger, settle, towns_of
from hubnet_core.inputs.cte.parsing import Document
from hubnet_core.inputs.report import Report, Spot, listed
from hubnet_core.inputs.rows.overlaps import Rows
from hubnet_core.inputs.schema import DEMAND, TONNE
from hubnet_core.inputs.spelling.directory import NOWHERE
from hubnet_core.inputs.tables.demand import DemandTable
from hubnet_core.inputs.tally import LeftOut, Tally
from hubnet_core.inputs.values.coverage import Coverage, no_nearest
from hubnet_core.language import Message
from hubnet_core.network import Demand

_COMPANY = slice(6, 14)
"""Of a document's key: the part of the issuer's CNPJ that its branches share."""


def read_cte(files: CteFiles, coverage: Coverage, report: Report) -> DemandTable | None:
    """None with the reason in the report. Raises Unreadable."""
    batch, spot = files.read(), Spot(files.name)
    ledger = settle(batch, cache(coverage.likely))
    bills = Bills(ledger)
    _count(files.name, batch, ledger, report)
    _count_revenue(ledger, bills, report)
    _tell_doubts(spot, batch, ledger, report)
    if not ledger.counted:
        reasons = report.tallies[DEMAND.name].by_reason
        report.error(spot, Message("It holds no CT-e with freight. Export the XML of the authorised CT-e."))
        for reason, count in reasons.items():
            report.note(spot, Message("Left out ({reason}): {count:,}.", reason=reason, count=count.rows))
        return None
    towns = dict.fromkeys(town for document in ledger.counted for town in towns_of(document))
    serving = {town: coverage.serving(town) for town in towns}
    if stranded := [town for town, position in serving.items() if position == NOWHERE]:
        report.error(spot, no_nearest(stranded[0]))
        return None
    rows = defaultdict(list)
    for document in ledger.counted:
        origin, destination, *_ = towns_of(document)
        freight = serving[origin], serving[destination], document.size.kg, document.size.m3
        issued, key = document.issued, document.first_key or document.key
        billed = bills.client(document), bills.revenue(document)
        rows[issued.isoformat()[:7]].append((*freight, issued.day, key, *billed))
    return _by_month(rows, [terminal.id for terminal in coverage.directory.terminals])


def _by_month(rows: Mapping[str, Sequence[tuple[Any, ...]]], ids: Sequence[str]) -> DemandTable:
    """Sorted, so that the sums do not depend on the order of the files."""
    table = DemandTable({}, {})
    for month in sorted(rows):
        columns = zip(*sorted(rows[month]), strict=True)
        *freight, day, keys, client, revenue = map(np.array, columns, "qqddqOOd")
        table.months[month] = Demand.from_rows(*freight)
        table.dates[month] = tuple(np.unique(day).tolist())
        table.daily[month] = Shipments.from_rows(day, *freight)
        table.rows[month] = Rows.of(keys, ids, day, *freight, client, revenue)
        if table.rows[month].has_sales:
            table.sales[month] = table.rows[month].sales
    return table


def _count(name: str, batch: Batch, ledger: Ledger, report: Report) -> None:
    tally = report.tallies.setdefault(DEMAND.name, Tally())
    tally.rows += len(ledger.counted)
    tally.kg = (tally.kg or 0.0) + sum(document.size.kg for document in ledger.counted)

    def leave_out(reason: Message, rows: list[list[str]], kg: float | None = None) -> None:
        if rows:
            tally.left_out.append(LeftOut(name, reason, np.zeros(len(rows), np.int64), pa.array(rows), kg))

    for reason, documents in ledger.left_out.items():
        leave_out(reason, list(map(_cells, documents)), sum(each.size.kg for each in documents))
    leave_out(Message("a file that cannot be read"), [[_text(fault.file)] for fault in batch.faults])
    leave_out(Message("not a CT-e"), [[_text(file)] for file in batch.others])


def _count_revenue(ledger: Ledger, bills: Bills, report: Report) -> None:
    """A document that is void, or was replaced, earned nothing."""
    added = {each.key for document in ledger.counted for each in bills.complements(document)}
    earning = (
        each for reason in (*FREIGHT_THAT_MOVED, COMPLEMENTARY) for each in ledger.left_out.get(reason, ())
    )
    left_out = np.array([each.value for each in earning if each.key not in added], float)
    report.tallies[DEMAND.name].count_revenue(np.array(list(map(bills.revenue, ledger.counted))), left_out)


def _text(file: str) -> str:
    """A file's name need not be valid Unicode."""
    return file.encode(errors="replace").decode()


def _cells(document: Document) -> list[str]:
    ends = [f"{end.name}/{end.state}" for end in document.routes[0]]
    kg = f"{number_text(document.size.kg)} kg"
    return [_text(document.file), document.key, document.issued.date().isoformat(), *ends, kg]


def _tell_doubts(spot: Spot, batch: Batch, ledger: Ledger, report: Report) -> None:
    faults = batch.faults
    report.add_alike(
        "warning", range(len(faults)), lambda at: (Spot(_text(faults[at].file)), faults[at].message)
    )
    for reason in FREIGHT_THAT_MOVED:
        if documents := ledger.left_out.get(reason):
            message = Message(
                "CT-e left out ({reason}): {count:,}, with {tonnes:,.1f} t. This is the first.",
                reason=reason,
                count=len(documents),
                tonnes=sum(each.size.kg for each in documents) / TONNE,
            )
            report.warn(Spot(_text(documents[0].file)), message)
    counted, doubted = ledger.counted, defaultdict(list)
    for document in counted:
        for doubt in document.size.doubts:
            doubted[doubt].append(document)
    for document in chain(counted, *ledger.left_out.values()):
        for doubt in document.doubts:
            doubted[doubt].append(document)
    for doubt, documents in doubted.items():
        message = Message(
            "CT-e to check ({doubt}): {count:,}. This is the first.", doubt=doubt, count=len(documents)
        )
        report.warn(Spot(_text(documents[0].file)), message)
    if counted and counted[0].is_test:
        report.warn(spot, Message("All these CT-e were issued as tests (homologação). They were counted."))
    if len(companies := sorted({each.key[_COMPANY] for each in counted})) > 1:
        message = Message(
            "Several companies issued these CT-e, and all were counted. Their CNPJs start with {roots}.",
            roots=listed(companies),
        )
        report.warn(spot, message)
    if unanswered := sum(each.key not in ledger.authorised for each in counted):
        report.note(
            spot, Message("CT-e with no authorisation protocol, also counted: {count:,}.", count=unanswered)
        )
    if batch.packed_tables:
        message = Message(
            "Tables inside a ZIP are not read. Unpack them: {files}.", files=listed(batch.packed_tables)
        )
        report.warn(spot, message)
