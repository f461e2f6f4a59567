"""Clocks, years, seasons and special days."""
