"""What a scenario holds beside its data and plans, and when its results are out of date."""
