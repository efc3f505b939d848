"""Finding a table's header, and which column holds what."""
