"""From the command to a running dashboard."""
