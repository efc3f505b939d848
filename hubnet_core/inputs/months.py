"""Months and dates, as people write them."""

from hubnet_core.network import Network


def month_key(text: str, network: Network) -> str:
    return text.strip()
