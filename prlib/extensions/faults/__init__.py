"""Data from a real detector: bad pixels, and slips in preparing the data.

screening.py       a quick test of the edge sums
search.py          finding bad intensities, and fitting the rest
repair.py          such a fit, and what is known about it
residuals.py       outliers, and residuals that are systematic
slips.py           amplitudes, a background, a mirrored detector, unequal exposures
confirmation.py    which of those slips, if any, explains the data
calibration.py     the size of a background, and the exposures
"""
