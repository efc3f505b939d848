"""A cost that no load plan can go below."""
