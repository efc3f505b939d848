"""Postal codes (CEP), which are told apart only to say that they are not read."""

import re
from collections.abc import Sequence

from hubnet_core.inputs.headings import words_of
from hubnet_core.inputs.report import listed
from hubnet_core.language import Message

_CEP = re.compile(r"\d\d\.?\d{3}-\d{3}|\d{8}")


def says_postal(heading: str) -> bool:
    return not {"cep", "ceps", "zip", "zipcode", "postal", "postcode"}.isdisjoint(words_of(heading))


def is_postal(text: str) -> bool:
    return bool(_CEP.fullmatch(text))


def no_postal_codes(texts: Sequence[str]) -> Message:
    return Message(
        "Postal codes (CEP) are not read: {texts}. Give the town and state, the IBGE code or the terminal.",
        texts=listed(texts),
    )
