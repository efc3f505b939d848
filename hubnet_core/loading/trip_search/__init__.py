"""Stops, times and kept lines: a search over single vehicles, each with its calls and freight."""

from hubnet_core.loading.trip_search.solve import warm_up

__all__ = ["warm_up"]
