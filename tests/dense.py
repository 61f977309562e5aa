"""Dense versions of what goes beyond the paper. prlib/paper/plain.py has those of the paper."""

import numpy as np
import scipy.optimize

from prlib.paper import plain


def best_fit(b, design, start):
    """The signal near `start` whose intensities are closest to b."""
    rows = plain.analysis(plain.masks(design))
    fit = scipy.optimize.least_squares(
        lambda v: abs(rows @ v.view(complex)) ** 2 - b.ravel(), start.ravel().view(float)
    )
    return fit.x.view(complex).reshape(start.shape)


def cramer_rao(x, masks, noise_var):
    rows = plain.analysis(masks)
    slope = 2 * (rows @ x.ravel()).conj()[:, None] * rows
    J = np.hstack([slope.real, -slope.imag])
    eigenvalues = np.linalg.eigvalsh(J.T @ J)[1:]  # the first belongs to the global phase
    return np.sqrt(noise_var * np.sum(1 / eigenvalues)) / np.linalg.norm(x)
