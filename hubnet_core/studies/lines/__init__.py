"""Work on sheets of lines: today's as they stand, the planner's edits, and the changes that save most."""
