"""Finding the signal whose intensities are closest to the data, by least squares.

noise.py           the noise level, read from the data
rounding.py        intensities that were rounded, which is no fault
objective.py       the sum of squares, and its gradient
missing.py         the same, when intensities are missing
gauss_newton.py    its Gauss-Newton matrix
refinement.py      Levenberg-Marquardt steps
islands.py         groups of vertices that no reliable edge ties together
starts.py          where the refinement starts
"""
