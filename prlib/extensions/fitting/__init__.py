"""Finding the signal whose intensities are closest to the data, by least squares.

eigenvector.py     the matrix Y, whose lowest eigenvector is the signal
best_fit.py        the starts, which are that eigenvector and the tree, and their refinement
tree.py            the propagation of Section 2, and how far it can be trusted
refinement.py      Levenberg-Marquardt steps
objective.py       the sum of squares, and its gradient
missing.py         the same, when intensities are missing
gauss_newton.py    its Gauss-Newton matrix
noise.py           the noise level, read from the data
rounding.py        intensities that were rounded, which is no fault
f_test.py          whether the noise explains a fit's residuals
tolerances.py      the limits that the other files share
"""
