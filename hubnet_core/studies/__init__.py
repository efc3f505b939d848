"""Work built on both stages: planning a scenario, hub refinement, what-ifs, months and empty vehicles."""
