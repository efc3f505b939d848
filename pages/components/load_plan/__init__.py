"""The Load plan page."""
