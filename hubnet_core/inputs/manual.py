"""The manual's column tables, from the schema: `python -m hubnet_core.inputs.manual docs/input.md`."""

import re
import sys
from pathlib import Path

from hubnet_core.inputs.schema import ALL_TABLES, DEMAND, LATER_DROPS, LINES, NUMBERED_STOPS, Table
from hubnet_core.timetable import WEEKDAYS

_GENERATED = re.compile(r"(<!-- columns of (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def column_table(table: Table) -> str:
    shared = [c for c in table.columns if table is not DEMAND and c in DEMAND.columns and not c.written]
    numbered = (NUMBERED_STOPS, LATER_DROPS, WEEKDAYS) if table is LINES else ()
    series = {names[0]: f"{names[0]}` to `{names[-1]}" for names in numbered}
    later = {name for names in numbered for name in names[1:]}
    rows = [
        f"| `{series.get(c.name, c.name)}` | {'yes' if c.required else ''} | {c.meaning} "
        f"| {', '.join(c.aliases)} |"
        for c in table.columns
        if c not in shared and c.name not in later
    ]
    if shared:
        rows.append(f"| {', '.join(f'`{c.name}`' for c in shared)} |  | As in the demand | |")
    names = f"Also named {', '.join(table.aliases)}. At most {table.max_rows:,} rows."
    return "\n".join(
        [names, "", "| column | required | meaning | other headings |", "|---|---|---|---|", *rows, ""]
    )


def with_current_tables(page: str) -> str:
    return _GENERATED.sub(lambda found: found[1] + column_table(ALL_TABLES[found[2]]) + found[3], page)


if __name__ == "__main__":
    path = Path(sys.argv[1])
    path.write_text(with_current_tables(path.read_text(encoding="utf-8")), encoding="utf-8")
