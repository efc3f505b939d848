"""From month to month: every month on one hub set, and replanning."""
