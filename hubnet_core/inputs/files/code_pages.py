"""Which of Excel's three one-byte encodings a file has: that of its CSV, MS-DOS CSV or Macintosh CSV."""

import re
from itertools import islice

_CODE_PAGES = ("cp1252", "cp850", "mac_roman")
_NOT_ASCII = re.compile(rb"[\x80-\xff]+")
_RUNS_SAMPLED = 5_000
_CONTEXT = 2
_SPELLING = re.compile(
    r"(?<=[aeinorulãé])ç(?=[aouãõáóúâô])|(?<![^\W\d])ç(?=[ãõ])|ã(?![a-df-hj-np-ru-y])|õ(?=e)|ñ(?=[aeiouáéíó])"
    r"|à(?![a-rt-z])|[áéíóúâêôüö]"
)
"""Where Portuguese and Spanish put their accents."""
_SIGNS = re.compile(
    r"\xa0|(?<=[\dn])[ºª°]|(?<=m)[²³]|(?<![^\W\d_])[–—°€£§•·“‘«](?![a-z])|[“‘«](?<!\w.)|[”’»…®™](?!\w)"
    r"|(?<=d)[’´]|[’´](?=s\b)"
)
_MIXED_CASE = re.compile(r"(?<=[a-zß-ÿ])[À-Þ]|[ß-ÿ](?=[A-Z])|(?<=[A-Z]{2})[ß-ÿ]|(?<=[A-Z])[À-Þ](?=[a-z])")


def likeliest_code_page(data: bytes) -> str:
    """The one that puts the fewest accents where no word has them. Windows' wins a tie."""
    runs = islice(_NOT_ASCII.finditer(data), _RUNS_SAMPLED)
    sample = b"\n".join({data[max(run.start() - _CONTEXT, 0) : run.end() + _CONTEXT] for run in runs})
    faults = {page: _misspellings(sample.decode(page, errors="replace")) for page in _CODE_PAGES}
    best = min(_CODE_PAGES, key=faults.__getitem__)
    return best if 2 * faults[best] < faults["cp1252"] else "cp1252"


def _misspellings(text: str) -> int:
    lower = text.lower()
    explained = {found.start() for pattern in (_SPELLING, _SIGNS) for found in pattern.finditer(lower)}
    strange = sum(not char.isascii() and at not in explained for at, char in enumerate(lower))
    return strange + len(_MIXED_CASE.findall(text))
