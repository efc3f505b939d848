"""What the pages share: the frame, each tab's state, background jobs, widgets and views."""
