"""Trips with stops: a search over single vehicles, each with its calls and the freight on each leg."""

from hubnet_core.loading.trip_search.solve import warm_up

__all__ = ["warm_up"]
