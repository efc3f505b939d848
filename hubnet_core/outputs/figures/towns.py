"""The towns table to correct and bring back: the planner's own rows, and those that were assumed."""

import pandas as pd

from hubnet_core.inputs.notes import FileNotes
from hubnet_core.inputs.spelling import places

NAME = "assumed_towns"


def towns_table(notes: FileNotes) -> pd.DataFrame:
    listed, rows = dict(notes.served_by), []
    for label, terminal in (notes.assumed_towns | listed).items():
        name, state = places.split_state(label)
        code = next(map(places.code_of, places.towns_named(label)), "")
        rows.append((name, state, code, terminal, label not in listed))
    rows.sort(key=lambda row: (not row[4], row[1], places.name_key(row[0])))
    return pd.DataFrame(rows, columns=["town", "state", "ibge", "terminal", "assumed"])
