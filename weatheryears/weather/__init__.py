"""Humidity, wind and sun: screened at each station, then filled and weighted for a region."""
