"""Distances that no table lists: estimated, or asked of a routing server."""
