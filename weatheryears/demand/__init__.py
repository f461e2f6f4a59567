"""What the meter's record says of demand: where it was cut off, and where it changed in size."""
