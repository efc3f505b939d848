"""Terminals that have more than one code: a row number, an acronym, each system's own."""

import re
from collections.abc import Collection
from dataclasses import replace

from hubnet_core.inputs.columns.headers import ENDS, find_header
from hubnet_core.inputs.files.sheets import Cells, Sheet
from hubnet_core.inputs.headings import rank, words_of
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Report, quoted
from hubnet_core.inputs.rows.layouts import Listing
from hubnet_core.inputs.schema import DEMAND, TERMINALS
from hubnet_core.inputs.spelling.directory import Directory, loose_id
from hubnet_core.language import Message

_CODE = re.compile(r"\b(id|codigo|cod|cd|code|sigla|cnpj|apelido|alias|abreviatura)\b")
_OF_SOMETHING_ELSE = re.compile(
    r"\b(ibge|municipio|cidade|uf|estado|pais|postal|cep|regi|hub|empresa|gerente|custo|matriz|pai\b)"
)


def names_in_demand(sheet: Sheet, options: ReadOptions) -> set[str]:
    """What its first rows call the terminals."""
    head = sheet.head
    if not any(map(any, head)):
        return set()
    header = find_header(head, DEMAND, options.columns.get(DEMAND.name, {}), Directory())
    ends = [header.positions[end] for end in ENDS if end in header.positions]
    if len(ends) == len(ENDS):
        return {text for row in head[header.row + 1 :] for at in ends for text in row[at : at + 1] if text}
    return {text for row in head for text in row[:1]} | set(head[header.row])


def other_codes(listing: Listing) -> list[Cells]:
    """The columns beside the ids that give each terminal a code of its own."""
    grid, ids, found = listing.grid, listing.cells["id"], []
    # "Filial" is taken for the name, but one that holds numbers is a code.
    numbered = "name" in listing.cells and all(map(str.isdecimal, listing.cells["name"].texts))
    used = {at for name, at in listing.header.positions.items() if name != "name" or not numbered}
    for at, heading in enumerate(grid.headings):
        words = " ".join(words_of(heading))
        is_code = rank(heading, TERMINALS["id"]) or (
            _CODE.search(words) and not _OF_SOMETHING_ELSE.search(words)
        )
        if is_code and at not in used:
            cells = Cells(grid, ids.rows, at)
            codes = [loose_id(text) for text in cells.each() if text]
            if codes and len(set(codes)) == len(codes):
                found.append(cells)
    return found


def choose_ids(
    ids: Cells, others: list[Cells], named: Collection[str], options: ReadOptions, report: Report
) -> Cells:
    """The column that has most of the codes `named` elsewhere. If two have them, in other rows, it asks."""
    wanted = set(map(loose_id, named))
    complete = [ids, *(cells for cells in others if all(cells.texts))]
    found = [len(wanted & set(map(loose_id, cells.texts))) for cells in complete]
    best, *equals = (cells for cells, count in zip(complete, found, strict=True) if count == max(found))
    rival = next((cells for cells in equals if max(found) and _contradict(best, cells, wanted)), None)
    if rival is None:
        return best
    left, right = sorted((best, rival), key=lambda cells: cells.columns[0])
    if options.id_column is None:
        message = Message(
            "Both {left} and {right} could be the terminal's code, "
            "and they give the same codes to different terminals.",
            left=quoted(left.spot(0).column),
            right=quoted(right.spot(0).column),
        )
        report.error(left.spot(0)._replace(row=None, column=""), message, "id_column")
    return right if options.id_column == "right" else left


def second_codes(ids: Cells, columns: list[Cells]) -> dict[str, str]:
    """Code -> id, from the columns that contradict neither the ids nor each other."""
    codes: dict[str, str] = {}
    for cells in columns:
        if not any(
            _contradict(cells, other)
            for other in (ids, *columns)
            if other is ids or not _contradict(other, ids)
        ):
            codes |= {
                code: own for code, own in zip(cells.each(), ids.each(), strict=True) if code and code != own
            }
    return codes


def _contradict(first: Cells, second: Cells, among: Collection[str] | None = None) -> bool:
    rows = {loose_id(text): row for row, text in enumerate(first.each()) if text}
    codes = enumerate(map(loose_id, second.each()))
    return any(rows.get(code, row) != row for row, code in codes if among is None or code in among)


def with_id_at(options: ReadOptions, position: int) -> ReadOptions:
    picked = {**options.columns.get(TERMINALS.name, {}), "id": position}
    return replace(options, columns={**options.columns, TERMINALS.name: picked})
