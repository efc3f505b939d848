"""Plans and studies as tables and figures, with terminals by id."""
