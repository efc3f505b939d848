"""A scenario's weekly timetable: running it, planning it and editing it."""
