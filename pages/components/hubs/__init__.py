"""The Hubs page."""
