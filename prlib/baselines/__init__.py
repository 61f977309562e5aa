"""The methods that polarization is compared with. They take any masks."""
