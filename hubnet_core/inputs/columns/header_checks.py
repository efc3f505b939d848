"""What a header lacks, repeats or leaves unused."""

import re
from collections.abc import Sequence

from hubnet_core.inputs.columns.corners import is_row_labels
from hubnet_core.inputs.columns.headers import HeaderRow
from hubnet_core.inputs.columns.totals import TOLLS, is_part_of_total
from hubnet_core.inputs.files.sheets import Grid, Sheet, column_letter, matches
from hubnet_core.inputs.headings import words_of
from hubnet_core.inputs.report import Header, Report, Spot, listed
from hubnet_core.inputs.schema import DEMAND, DISTANCES, FLEET, LINES, RATES, ROUTING, TERMINALS, Table
from hubnet_core.inputs.spelling.postal import no_postal_codes, says_postal
from hubnet_core.language import Message
from hubnet_core.network import Ints

_OTHER_MEASURE = re.compile(
    r"(?i)total|totais|soma|sum|m[eé]dia|average|%|\$|frete|valor|receita|custo|km|dist|qtd|quant"
    r"|volume|contagem|count|cubad|taxad|prazo|acum|revenue"
)
_NO_PRICE = re.compile(r"(?i)km|dist|prazo|dias|days|data|date|vig[eê]ncia")
_TELLING_WORDS: dict[Table, list[tuple[set[str], set[str]]]] = {
    DEMAND: [
        ({"month", "date"}, {"mes", "month", "competencia", "periodo", "semana", "week", "trimestre"}),
        ({"volume_m3"}, {"m3", "cubagem"}),
    ],
    DISTANCES: [({"days"}, {"prazo", "dias", "days"}), (set(), {"frete", "tarifa", "truck", "carreta"})],
    FLEET: [
        ({"cost_per_trip"}, {"viagem", "trip"}),
        ({"empty_cost_per_km"}, {"vazio", "empty", "retorno"}),
    ],
    LINES: [
        ({"cost"}, {"custo", "cost", "valor", "preco", "price", "frete"}),
        ({"departs"}, {"saida", "partida", "horario", "departure"}),
        ({"weekdays", "mon"}, {"dias", "days", "semana", "frequencia"}),
        ({"vehicles"}, {"qtd", "qtde", "quantidade"}),
        ({"keep"}, {"contrato", "fixa", "manter"}),
        (set(), {"status", "situacao", "ativa", "ativo", "active", "volta", "retorno", "return", "vigencia"}),
    ],
    RATES: [(set(), {*TOLLS})],
    ROUTING: [(set(), {"via", "transbordo", "parada", "escala"})],
    TERMINALS: [
        ({"ready"}, {"corte", "cutoff"}),
        ({"fixed_cost"}, {"custo", "cost", "costo"}),
        ({"hub"}, {"hub"}),
        ({"lat"}, {"latitude", "longitude"}),
    ],
}
"""(columns, words): where the table has none of the columns, a heading with such a word is likely one."""


def check_header(sheet: Sheet, table: Table, header: HeaderRow, report: Report) -> bool:
    """Whether each column that the table needs is there, once."""
    headings = tuple(text or column_letter(at) for at, text in enumerate(sheet.head[header.row]))
    clear = {name: found[0] for name, found in header.columns.items() if len(found) == 1}
    unclear = [name for name in header.columns if name not in clear]
    missing = header.missing(table)
    if not header.is_matrix:
        report.headers[table.name] = Header(headings, clear, (*missing, *unclear))
    report.forms[sheet.name] = headings[: min(header.amounts, default=None)]
    spot, errors = Spot(sheet.name, header.row + 1), len(report.errors)
    for message in _lacking(table, missing, headings):
        report.error(spot, message)
    for name in unclear:
        rivals = listed([headings[at] for at in header.columns[name]])
        report.error(
            spot,
            Message("Several columns could be {name}: {headings}. Keep one.", name=name, headings=rivals),
        )
    if header.spread and (repeated := header.spread.repeated):
        labels = next(iter(header.spread.labels.values()))
        message = Message(
            "Several columns could be the price of {headings}. Keep one for each vehicle type."
            if header.across == "type"
            else "These headings stand over more than one column: {headings}. "
            "Add the year to each month, or keep only the columns of weights.",
            headings=listed(list(dict.fromkeys(labels[at] for at in repeated))),
        )
        report.error(spot, message)
    if header.lacks_side:
        report.warn(spot, Message("The rows have no names, so they were taken in the order of the columns."))
    if header.side_in_doubt and table is DEMAND:
        message = Message(
            "The matrix does not say clearly which way the freight goes. "
            "It was read from the terminals down the side to those across the top."
            if header.across == "destination"
            else "The matrix does not say clearly which way the freight goes. "
            "It was read from the terminals across the top to those down the side."
        )
        report.warn(spot, message, "matrix_side")
    if header.side_in_doubt and table is RATES:
        message = Message(
            "The prices were read from the terminals down the side to those across the top. "
            "To say so, or the opposite, write origin/destination or destination/origin in the corner."
        )
        report.warn(spot, message)
    return len(report.errors) == errors


def _lacking(table: Table, missing: list[str], headings: Sequence[str]) -> list[Message]:
    if missing and any(map(is_row_labels, headings)):
        return [
            Message(
                "This pivot table has its labels in one column. In Excel, choose Design, Report Layout, "
                "Show in Tabular Form, and save it again."
            )
        ]
    postal = [text for text in headings if says_postal(text)]
    by_cep = {"origin", "destination", "town"} & {*missing} if postal else set()
    return ([no_postal_codes(postal)] if by_cep else []) + [
        Message(
            "No column was recognised as {title} among {headings}. Give one the heading {name} or {alias}.",
            title=table[name].title,
            name=name,
            alias=table[name].aliases[0],
            headings=listed(headings),
        )
        for name in missing
        if name not in by_cep
    ]


def check_unused(grid: Grid, table: Table, header: HeaderRow, rows: Ints, report: Report) -> None:
    """Most exports have columns of no use. Only those that seem to bear on the plan are more than a note."""
    used = header.used | grid.extra_columns | {*header.of_sales.values()}
    unused = [at for at, heading in enumerate(grid.headings) if heading and at not in used]
    telling = [at for at in unused if _bears_on_plan(grid, table, header, rows, at)]
    names = [grid.headings[at] for at in unused]
    first = [grid.headings[at] for at in telling]
    report.unused_columns = list(dict.fromkeys([*first, *report.unused_columns, *names]))
    if telling:
        message = Message(
            "These columns were not understood, and may hold figures that the plan needs: {headings}. "
            "Check their headings.",
            headings=listed(first),
        )
        report.warn(Spot(grid.sheet.name), message)
    if routine := [grid.headings[at] for at in sorted(set(unused) - set(telling))]:
        report.note(
            Spot(grid.sheet.name),
            Message("These columns were not used: {headings}.", headings=listed(routine)),
        )


def _bears_on_plan(grid: Grid, table: Table, header: HeaderRow, rows: Ints, at: int) -> bool:
    heading = grid.headings[at]
    if table is RATES and is_part_of_total(grid.headings, at, header.amounts or header.columns["cost"]):
        return False
    if header.amounts:
        above = " ".join(text for row in grid.sheet.head[: header.last_row + 1] for text in row[at : at + 1])
        is_label = any(at in band for band in header.spread.labels.values()) if header.spread else False
        among_amounts = at > header.amounts[0] and not is_label and not _OTHER_MEASURE.search(above)
        among_amounts |= header.across == "type" and not _NO_PRICE.search(heading)
        return among_amounts and bool(matches(grid.texts(rows, at), r"\d").any())
    words = set(words_of(heading))
    if "centro" in words:
        return False  # A "centro de custo" is an account, not a cost.
    return any(
        words & telling and not names & header.columns.keys()
        for names, telling in _TELLING_WORDS.get(table, ())
    )
