"""Services that are asked for ranges of dates, and whose records grow by the day."""
