"""From columns of cells to numbers, months and terminals."""
