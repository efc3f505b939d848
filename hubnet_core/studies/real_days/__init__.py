"""A plan's paths replayed on days that differ, and the vehicles to contract for them."""

from hubnet_core.studies.real_days.days import ASSUMED_VARIATION, assumed_variation, dated_months
from hubnet_core.studies.real_days.replay import LaneDays, Replay, replay_days

__all__ = ["ASSUMED_VARIATION", "LaneDays", "Replay", "assumed_variation", "dated_months", "replay_days"]
