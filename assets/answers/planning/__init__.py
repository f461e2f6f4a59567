"""The peaks and bands that a planner files, for every case."""
