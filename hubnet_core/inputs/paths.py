"""The tables and the CT-e that some paths hold."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from hubnet_core.inputs.cte.files import CteFiles, may_hold_cte
from hubnet_core.inputs.options import ReadOptions
from hubnet_core.inputs.report import Report, Spot, Unreadable
from hubnet_core.inputs.schema import DEMAND
from hubnet_core.inputs.sources import files_at, find_tables
from hubnet_core.language import Message


class Gathered(NamedTuple):
    tables: dict[str, bytes]
    cte: dict[str, Path]
    """Files and folders, which are too many to hold in memory."""
    demand_files: tuple[str, ...] = ()
    """Those of both that were named as the demand."""
    passed_over: tuple[str, ...] = ()
    """Folders named as the demand whose XML and ZIP files give way to a demand table."""


def gather(data: Path, demand: Sequence[Path]) -> Gathered:
    """Raises Unreadable."""
    own = _tables_at(data)
    if not demand:
        return Gathered(own, {str(data): data})
    tables: dict[str, bytes] = {}
    cte, passed_over = {}, []
    for path in {each.resolve(): each for each in demand}.values():
        found, has_cte = _tables_at(path), bool(CteFiles({str(path): path}))
        if has_cte and DEMAND not in find_tables(found, ReadOptions(), Report()):
            cte[str(path)] = path
            continue
        if not found:
            raise Unreadable(Spot(str(path)), Message("This folder holds no table. Name the demand's file."))
        passed_over += [str(path)] if has_cte else []
        # With a folder in each name, since last month's file may well be a namesake.
        folder = path if path.is_dir() else path.parent
        tables |= {f"{folder}{os.sep}{name}": contents for name, contents in found.items()}
    return Gathered(own | tables, cte, (*tables, *cte), tuple(passed_over))


def _tables_at(path: Path) -> dict[str, bytes]:
    return {} if may_hold_cte(path.name) and path.is_file() else files_at(path)
