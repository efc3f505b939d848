"""Finding the vehicle type that a text names."""

import re

from hubnet_core.inputs.cells import fold
from hubnet_core.network import Fleet


def type_named(text: str, fleet: Fleet) -> str | None:
    """An exact name always wins. One that differs in case or accents must be the only one."""
    names = [kind.name for kind in fleet.types]
    alike = [text] if text in names else [name for name in names if fold(text) and fold(name) == fold(text)]
    return alike[0] if len(alike) == 1 else None


def types_within(text: str, fleet: Fleet) -> set[str]:
    """Those in a title such as "Frete carreta (R$)". "Carreta LS" does not name a carreta too."""
    if name := type_named(text, fleet):
        return {name}
    left, found = fold(text), set()
    for kind in sorted(fleet.types, key=lambda kind: -len(kind.name)):
        if name := fold(kind.name):
            left, count = re.subn(rf"\b{re.escape(name)}s?\b", "|", left)
            found |= {kind.name} if count else set()
    return found
