"""Results and assumptions in sentences, and tables with translated headings."""
