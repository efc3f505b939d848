"""From values to the parts of a network, a module for each table."""
