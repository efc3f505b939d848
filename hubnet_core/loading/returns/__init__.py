"""The cost of empty vehicles coming back, while a plan is searched."""
