"""What every page stands on: the frame, each tab's state, background jobs, and common widgets and views."""
