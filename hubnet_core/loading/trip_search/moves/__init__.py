"""The changes that an anneal tries: redrawing lines, ruin and recreate, rerouting and retiming."""
