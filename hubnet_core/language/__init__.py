"""Text that people read, in English or Brazilian Portuguese.

The English sentence is the key. Its translation stands in one of the `pt/*.toml` catalogues.
"""

import re
import string
import tomllib
from collections.abc import Iterable
from functools import cache, reduce
from numbers import Number
from pathlib import Path
from typing import Any, Literal

Language = Literal["en", "pt"]
LANGUAGES: dict[Language, str] = {"en": "English", "pt": "Português"}

_BRAZILIAN_SEPARATORS = str.maketrans(",.", ".,")
_BEFORE_AMOUNT = re.compile(r"R\$ ?(?=\{)")


@cache
def catalogue(language: Language) -> dict[str, str]:
    """English template -> its translation."""
    entries: dict[str, str] = {}
    for path in sorted((Path(__file__).parent / language).glob("*.toml")):
        entries |= tomllib.loads(path.read_text(encoding="utf-8"))
    return entries


def format_number(value: float, spec: str, language: Language) -> str:
    """`format(value, spec)` with the language's thousands and decimal separators."""
    text = format(value, spec)
    return text.translate(_BRAZILIAN_SEPARATORS) if language == "pt" else text


def money_unit(language: Language, in_reais: bool) -> str:
    """As it stands in a heading."""
    return "R$" if in_reais else Message("units").render(language)


class _Formatter(string.Formatter):
    def __init__(self, language: Language, in_reais: bool) -> None:
        self.language, self.in_reais = language, in_reais

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Message):
            return value.render(self.language, self.in_reais)
        if "|" in format_spec:
            one, several = format_spec.split("|")
            return f"{format_number(value, ',', self.language)} {one if value == 1 else several}"
        if isinstance(value, Number):
            return format_number(value, format_spec, self.language)  # type: ignore[arg-type]
        return format(value, format_spec)


class Message:
    """A sentence and its values, kept apart until the reader's language is known.

    The template is always a literal, so that the tests can find it and demand its translation.
    Values are never read as templates. A value may be another Message.
    `{count:load|loads}` gives "1 load" or "3 loads".
    """

    def __init__(self, template: str, /, **values: Any) -> None:
        self.template = template
        self.values = values

    def render(self, language: Language = "en", in_reais: bool = True) -> str:
        """Templates write money in R$. Amounts in relative units lose that sign."""
        template = catalogue(language).get(self.template, self.template)
        if not in_reais and "R$" in template:
            template = _BEFORE_AMOUNT.sub("", template).replace("R$", money_unit(language, False))
        return _Formatter(language, in_reais).vformat(template, (), self.values)

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"Message({self.render()!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and (self.template, self.values) == (other.template, other.values)

    def __hash__(self) -> int:
        return hash(self.template)


class Translator:
    """`t = Translator("pt")`, then `t("{n:,} loads", n=1200)` or `t(message)`."""

    def __init__(self, language: Language = "en", in_reais: bool = True) -> None:
        self.language, self.in_reais = language, in_reais

    def with_reais(self, in_reais: bool) -> "Translator":
        """For the amounts of a fleet: see `Fleet.in_reais`. Beside any in relative units, none gets R$."""
        return Translator(self.language, self.in_reais and in_reais)

    def __call__(self, text: str | Message, /, **values: Any) -> str:
        message = text if isinstance(text, Message) else Message(text, **values)
        return message.render(self.language, self.in_reais)

    def number(self, value: float, decimals: int = 0) -> str:
        return format_number(value, f",.{decimals}f", self.language)

    def money(self, value: float, decimals: int = 0) -> str:
        return self(Message("R${amount}", amount=self.number(value, decimals)))


def money(value: float, cents: bool = False) -> Message:
    """As a value for another Message."""
    return Message("R${amount:,.2f}" if cents else "R${amount:,.0f}", amount=value)


def joined(parts: Iterable[Message]) -> Message:
    """One or more, with semicolons between them."""
    return reduce(lambda first, then: Message("{first}; {then}", first=first, then=then), parts)
