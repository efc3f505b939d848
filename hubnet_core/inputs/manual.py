"""The manual's column tables, from the schema: `python -m hubnet_core.inputs.manual docs/input.md`."""

import re
import sys
from pathlib import Path

from hubnet_core.inputs.schema import ALL_TABLES, DEMAND, LATER_DROPS, LINES, NUMBERED_STOPS, Column, Table
from hubnet_core.timetable import WEEKDAYS

_GENERATED = re.compile(r"(<!-- columns of (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)
_EXAMPLES = 2
"""Of a table's or a column's other names."""


def column_table(table: Table) -> str:
    shared = [c for c in table.columns if table is not DEMAND and c in DEMAND.columns]
    numbered = (NUMBERED_STOPS, LATER_DROPS, WEEKDAYS) if table is LINES else ()
    series = {names[0]: f"{names[0]}` to `{names[-1]}" for names in numbered}
    later = {name for names in numbered for name in names[1:]}

    def named(column: Column) -> str:
        name = f"`{series.get(column.name, column.name)}`"
        return f"**{name}**" if column.required else name

    rows = [
        f"| {named(c)} ({', '.join(c.aliases[:_EXAMPLES])}) | {c.meaning} |"
        for c in table.columns
        if c not in shared and c.name not in later
    ]
    if shared:
        rows.insert(0, f"| {', '.join(map(named, shared))} | As in the demand |")
    names = f"Also named {' or '.join(table.aliases[:_EXAMPLES])}. At most {table.max_rows:,} rows."
    return "\n".join([names, "", "| column | meaning |", "|---|---|", *rows, ""])


def with_current_tables(page: str) -> str:
    return _GENERATED.sub(lambda found: found[1] + column_table(ALL_TABLES[found[2]]) + found[3], page)


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(with_current_tables(path.read_text(encoding="utf-8")), encoding="utf-8")
