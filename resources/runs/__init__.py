"""What a run needs around it: its turn, its workers, and Dagster's plumbing."""
