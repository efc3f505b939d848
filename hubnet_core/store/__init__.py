"""Saved scenarios, in one SQLite file in the user's data folder."""

from hubnet_core.store.database import Conflict, NameTaken, StoreError
from hubnet_core.store.encoding import FILE_SUFFIX
from hubnet_core.store.scenarios import Entry, Saved, Store

__all__ = ["FILE_SUFFIX", "Conflict", "Entry", "NameTaken", "Saved", "Store", "StoreError"]
