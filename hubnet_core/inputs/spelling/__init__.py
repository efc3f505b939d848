"""What one text means, however people write it: a number, a month, a town or a terminal."""
