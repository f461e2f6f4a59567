"""What a planner asks of the scenarios."""
