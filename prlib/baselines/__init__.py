"""The methods that the course compares with polarization. They take any masks."""
