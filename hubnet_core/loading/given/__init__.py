"""Freight on lines that are given: no vehicle is added, dropped or changed, whatever it breaks."""
