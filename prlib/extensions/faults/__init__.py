"""Data from a real detector: bad pixels, and slips in preparing the data.

inspection.py      the order in which the following are used
screening.py       a quick test of the edge sums
residuals.py       outliers, and residuals that are systematic
repair.py          finding bad intensities, and fitting the rest
slips.py           amplitudes, a background, a mirrored detector, unequal exposures
confirmation.py    which of those slips, if any, explains the data
calibration.py     the size of a background, and the exposures
"""
