"""The models' errors on past years."""
