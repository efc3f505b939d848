"""Empty vehicles coming back: the moves of a finished plan, and their cost while a plan is searched."""
