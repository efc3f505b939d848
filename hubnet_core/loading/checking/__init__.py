"""A plan as it is given: its figures, what it breaks, and an independent check. No kernel is here."""
