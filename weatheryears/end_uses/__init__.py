"""End uses that answer to the weather: the load of one home, vehicle or kW of solar in a fleet."""
