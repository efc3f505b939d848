"""Planning for days that vary: a plan's expected cost, and the tables from which a search reads it."""
