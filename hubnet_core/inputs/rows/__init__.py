"""Which rows hold data, and any layout as one list of cells for each column."""
