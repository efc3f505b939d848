"""Which way a matrix runs, from its corner and the texts above its columns."""

import re
from collections.abc import Collection
from typing import Literal

from hubnet_core.inputs.cells import fold
from hubnet_core.inputs.headings import rank
from hubnet_core.inputs.schema import DEMAND

End = Literal["origin", "destination"]

_NAMES: dict[str, End] = {
    **dict.fromkeys(("origem", "origens", "origin", "origins", "origen", "orig"), "origin"),
    **dict.fromkeys(("destino", "destinos", "destination", "destinations", "dest"), "destination"),
}
_PREPOSITIONS: dict[str, End] = {"de": "origin", "from": "origin", "para": "destination", "to": "destination"}
_FIRST_POINTS_RIGHT = re.compile(r"[\w ]+-?[→>](\W*|.*↓\W*)")
_LONGEST = 100


def is_row_labels(text: str) -> bool:
    """What Excel writes over the side of a pivot table in its compact form."""
    return fold(text) in ("rotulos de linha", "row labels", "etiquetas de fila")


def ends_in(text: str) -> list[End]:
    """The ends that a corner names, in its order. "De" and "para" count only in "De/Para" and the like."""
    words = fold(text[:_LONGEST]).split()
    is_formula = {*words[:2]} <= {*_PREPOSITIONS, "x"}
    known = _NAMES | (_PREPOSITIONS if is_formula else {})
    return list(dict.fromkeys(known[word] for word in words if word in known))


def other_end(end: End) -> End:
    return "origin" if end == "destination" else "destination"


def side_of(corner: str, above: Collection[str]) -> tuple[End, bool]:
    """What a matrix has down its side, and whether its headings leave no doubt."""
    tops = {end for end in _NAMES.values() for text in above if rank(text, DEMAND[end])}
    if not (ends := ends_in(corner)):
        return (other_end(tops.pop()), True) if len(tops) == 1 else ("origin", False)
    if _FIRST_POINTS_RIGHT.fullmatch(corner[:_LONGEST]):
        return other_end(ends[0]), True
    # "Destino" alone may head the side, or the row that it stands in.
    return ends[0], ends != ["destination"] or "origin" in tops
