"""The Months page."""
