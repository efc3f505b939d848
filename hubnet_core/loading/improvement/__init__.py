"""The improvement search: ruin and recreate under annealing, in a population of plans."""
