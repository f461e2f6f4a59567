"""The past as the models see it: screened load, regional weather, net load."""
