"""Last, the values in their units, joined into one series."""
