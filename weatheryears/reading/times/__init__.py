"""Third, the real time of each row."""
