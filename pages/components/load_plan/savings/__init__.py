"""The views that set the plan beside today, the month before, other hubs and other rules."""
