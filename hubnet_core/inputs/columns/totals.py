"""The price of a trip with its tolls, where a table has the freight, the toll and their sum."""

from collections.abc import Sequence

from hubnet_core.inputs.headings import rank, words_of
from hubnet_core.inputs.schema import RATES

TOLLS = frozenset({"pedagio", "pedagios", "toll", "tolls"})
_WITH = frozenset({"com", "c", "mais", "e", "incluso", "incluido", "with", "and", "including", "incl"})
_COUNTS_TRIPS = frozenset({"viagens", "trips", "qtd", "qtde", "quantidade", "frequencia"})


def includes_tolls(heading: str) -> bool:
    """As Total, Valor total (R$), Frete + pedágio and Frete com pedágio do."""
    words = {*words_of(heading)}
    adds_toll = bool(words & TOLLS) and bool("+" in heading or words & _WITH)
    rest = [
        word for word in words_of(heading) if word not in {"total", *(TOLLS | _WITH if adds_toll else ())}
    ]
    names_price = not rest or any(rank(" ".join(each), RATES["cost"]) for each in (rest, ["valor", *rest]))
    return names_price and (adds_toll or "total" in words)


def totals_are_prices(headings: Sequence[str], has_price: bool) -> bool:
    """Beside a number of trips, or beside a price with no toll, a total is something else."""
    words = {word for heading in headings for word in words_of(heading)}
    return not words & _COUNTS_TRIPS and (bool(words & TOLLS) or not has_price)


def total_price(headings: Sequence[str], has_price: bool) -> list[int]:
    """Its position, if there is one."""
    totals = [at for at, heading in enumerate(headings) if includes_tolls(heading)]
    return totals[-1:] if totals_are_prices(headings, has_price) else []


def is_part_of_total(headings: Sequence[str], at: int, prices: Sequence[int]) -> bool:
    """Whether a column is a toll or a bare freight, and a total to its right was read as the price."""
    words = {*words_of(headings[at])}
    totals = [
        {*words_of(headings[price])}
        for price in prices
        if price > at and ("total" in words_of(headings[price]) or includes_tolls(headings[price]))
    ]
    return any(words & (total | TOLLS) for total in totals)
