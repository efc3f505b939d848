"""Today's sort table: what it costs, and the changes to it that save most."""
