"""Which hubs cost least in vehicles, and how far that holds."""
