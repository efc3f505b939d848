"""Plans and networks as tables, files, maps and reports."""
