"""How one value is spelled in a cell, for the reader and the writers alike."""

import re
import unicodedata
from collections.abc import Iterable

_NEEDS_GUARD = re.compile(r"'*[=+\-@\t\r]")
_READS_TWO_WAYS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_INVISIBLE = dict.fromkeys(map(ord, "\0\x1a\ufeff\u200b"))
_PATH_STOP = re.compile(r"(?:\\.|[^\\>])+", re.DOTALL)


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _NEEDS_GUARD.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _NEEDS_GUARD.match(text) else text


def number_text(value: float, decimal: str = ".") -> str:
    """The shortest text that reads back as exactly this number, whatever stands around it."""
    text = repr(float(value)).removesuffix(".0")
    if _READS_TWO_WAYS.fullmatch(text):
        text += "0"  # 1.234 could be over a thousand; 1.2340 cannot.
    return text.replace(".", decimal)


def join_path(stops: Iterable[str]) -> str:
    r"""The stops as "A > B > C". A > or \ inside an id gets a \ before it."""
    return " > ".join(stop.replace("\\", "\\\\").replace(">", "\\>") for stop in stops)


def split_path(text: str) -> tuple[str, ...]:
    stops = _PATH_STOP.findall(f" {text} ")
    return tuple(re.sub(r"\\([\\>])", r"\1", stop.removeprefix(" ").removesuffix(" ")) for stop in stops)


def join_lines(lines: Iterable[Iterable[str]]) -> str:
    r"""The calls of several trips as "A > B > C | C > D". A | inside an id gets a \ before it."""
    return " | ".join(join_path(calls).replace("|", "\\|") for calls in lines)


def split_lines(text: str) -> tuple[tuple[str, ...], ...]:
    return tuple(split_path(line.replace("\\|", "|")) for line in text.split(" | ") if line)


def clean(text: str) -> str:
    """Without what cannot be seen: outer spaces, stray marks, and accents stored apart from their letters."""
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation, for comparing what people type."""
    letters = (char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return " ".join(re.findall(r"[^\W_]+", "".join(letters).casefold()))
