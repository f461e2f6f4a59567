"""A reanalysis corrected to a station, for the years that the station lacks."""
