"""Running the solvers for a study: as stages, as jobs, and with equal effort."""
