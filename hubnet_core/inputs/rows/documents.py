"""Rows of an export that are not freight: cancelled or complementary documents, and other measures."""

import re
from collections.abc import Callable, Iterator

import numpy as np
import pyarrow.compute as pc
from numpy.typing import NDArray

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.columns.headers import HeaderRow
from hubnet_core.inputs.files.sheets import Cells, Grid, Mask
from hubnet_core.inputs.headings import rank, words_of
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Report, quoted
from hubnet_core.inputs.rows.body import Omission
from hubnet_core.inputs.schema import DEMAND
from hubnet_core.language import Message
from hubnet_core.network import Ints

_DOCUMENT = r"(ct ?e|ctrc|conhecimento|documento|doc)"
_STATUS = re.compile(rf"\b(situacao|situacion|status|sit|c ?stat)\b|^estado( {_DOCUMENT})?$")
_KIND = re.compile(rf"^(tipo|tp|finalidade) {_DOCUMENT}$|^finalidade$")
_CANCELLATION = re.compile(r"\b(cancel|canc\b|anulad)")
_OF_SOMETHING_ELSE = re.compile(
    r"\b(fatura|pagamento|pagto|financeir|cobranca|boleto|manifesto|mdf|coleta|agend|averba|payment|invoice"
    r"|entrega|delivery|prazo|limite|taxa|pode|permite|qtd|quant|valor|peso|total)"
)
_VOID = re.compile(r"\b(cancel|canc\b|anulad|inutiliz|denegad|rejeitad|substituid|estornad|void)|^101\b")
_NOT_VOID = re.compile(r"\b(nao|not|sem|no)\b|cancelamento (rejeitad|negad|solicitad|pendente)")
_NO_FREIGHT = re.compile(r"\b(complement|anulacao)")
_NOTHING = re.compile(
    r"[0 ]*|n|nao|no|false|falso|f|null|none|nan|nat|n a|n d|normal|ativ[oa]|autorizad[oa]|nao .*"
)
_NULL_DATE = re.compile(r"\b(1899|1900|0001|1753|9999)\b")
_NUMBER = re.compile(
    rf"((serie|numero|num|nro?|n|no|chave|acesso) )*({_DOCUMENT}|document|waybill|minuta)"
    r"( (numero|num|nr|number|no|id))?|chave acesso"
)
_MOST_MEASURES = 20


def void_documents(
    grid: Grid, header: HeaderRow, rows: Ints, options: ReadOptions, report: Report
) -> Iterator[Omission]:
    """No row is in more than one."""
    for at, heading in _other_columns(grid, header):
        if not (rule := _rule_for(heading, options)):
            continue
        cells, (is_void, reason) = Cells(grid, rows, at), rule
        grid.extra_columns.add(at)
        if (void := cells.where(is_void)).any():
            _report(cells, void, options.cancelled != "count", report)
            if options.cancelled != "count":
                yield Omission(rows[void], reason)
                rows = rows[~void]
        elif _STATUS.search(heading) and (unclear := cells.where(lambda text: text.upper() == "C")).any():
            _report(cells, unclear, False, report)


def _other_columns(grid: Grid, header: HeaderRow) -> list[tuple[int, str]]:
    used = header.used
    return [
        (at, " ".join(words_of(text))) for at, text in enumerate(grid.headings) if text and at not in used
    ]


def _rule_for(heading: str, options: ReadOptions) -> tuple[Callable[[str], object], Message] | None:
    def says_void(text: str) -> object:
        # C is Cancelado in some systems and Concluído in others.
        is_c = options.cancelled == "skip" and text.upper() == "C"
        return is_c or (_VOID.search(folded := fold(text)) and not _NOT_VOID.search(folded))

    if _OF_SOMETHING_ELSE.search(heading):
        return None
    if _STATUS.search(heading):
        return says_void, Message("cancelled")
    if _CANCELLATION.search(heading):
        return lambda text: not (_NOTHING.fullmatch(fold(text)) or _NULL_DATE.search(text)), Message(
            "cancelled"
        )
    if _KIND.search(heading):
        return lambda text: _NO_FREIGHT.search(fold(text)), Message("a document with no freight of its own")
    return None


def _report(cells: Cells, void: Mask, left_out: bool, report: Report) -> None:
    first = int(void.argmax())
    message = Message(
        "{count:cancelled or complementary document was|cancelled or complementary documents were} left "
        "out. The first says {text}."
        if left_out
        else "{count:document was|documents were} counted that may be cancelled or complementary. The first "
        "says {text}.",
        count=int(void.sum()),
        text=quoted(cells.text(first)),
    )
    report.warn(cells.spot(first), message, "cancelled")


def other_measures(grid: Grid, header: HeaderRow, rows: Ints, report: Report) -> Iterator[Omission]:
    """A pivot table may give each pair a row for its weight, one for its revenue, and so on."""
    for at in sorted(set(range(min(header.amounts, default=0))) - header.used):
        cells = Cells(grid, rows, at)
        if not 1 < len(cells.distinct) <= _MOST_MEASURES:
            continue
        if fits := {text: fit for text in cells.texts if (fit := rank(text, DEMAND["weight_kg"]))}:
            weight = min(fits, key=fits.__getitem__)
            if fold(weight) not in DEMAND["weight_kg"].units or not all(map(fits.get, cells.texts)):
                message = Message("Only the rows that say {text} were read as weights.", text=quoted(weight))
                report.warn(grid.spot(None, at), message)
                yield Omission(rows[cells.where(weight.__ne__)], Message("not a weight"), is_freight=False)
                return


def _number_columns(grid: Grid, header: HeaderRow) -> list[int]:
    return [at for at, heading in _other_columns(grid, header) if _NUMBER.fullmatch(heading)]


def document_numbers(grid: Grid, header: HeaderRow, rows: Ints) -> NDArray[np.object_] | None:
    """Each row's, or an empty text. Excel drops the zeros that a CSV has in front."""
    if not (texts := [grid.texts(rows, at) for at in _number_columns(grid, header)]):
        return None
    columns = (
        pc.if_else(pc.equal(each, ""), "", pc.utf8_lpad(pc.utf8_ltrim(each, "0"), 1, "0")) for each in texts
    )
    return np.asarray(pc.utf8_trim(pc.binary_join_element_wise(*columns, " "), " "), object)


def check_repeats(grid: Grid, header: HeaderRow, rows: Ints, report: Report) -> None:
    """An export with a row per invoice or per event repeats each document's whole weight."""
    numbers = _number_columns(grid, header)
    if header.across or not numbers:
        return
    documents = grid.texts(rows, numbers[0])
    codes = np.asarray(documents.dictionary_encode().indices)
    filled = np.asarray(pc.binary_length(documents)) > 0
    repeated = np.flatnonzero((np.bincount(codes)[codes] > 1) & filled)
    order = repeated[np.argsort(codes[repeated], kind="stable")]
    same = np.diff(codes[order]) == 0
    later, earlier = rows[order[1:][same]], rows[order[:-1][same]]
    for at in (*numbers[1:], *header.positions.values()):
        alike = np.asarray(pc.equal(grid.texts(later, at), grid.texts(earlier, at)))
        later, earlier = later[alike], earlier[alike]
    if len(later):
        message = Message(
            "{count:row repeats|rows repeat} a document, with the same terminals and weight. All were "
            "added up: delete any copies.",
            count=len(later),
        )
        report.warn(grid.spot(int(later.min()), numbers[0]), message)
