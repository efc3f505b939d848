"""Trips without stops: the methods that choose each load's lanes, and pack each lane on its own."""
