"""Dense versions of what goes beyond the paper. prlib/paper/plain.py has those of the paper."""

import numpy as np
import scipy.linalg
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


def edge_rows(design):
    """For every measured edge, the rows that give the coefficients at its two ends."""
    rows = plain.analysis(design.vertex_masks).reshape(design.K, *design.shape, design.M)
    axes = tuple(range(len(design.shape)))
    near = [rows[k] for k, *_ in design.families]
    far = [np.roll(rows[k2], np.negative(a), axes) for _, k2, *a in design.families]
    return np.reshape(near, (-1, design.M)), np.reshape(far, (-1, design.M))


def edge_matrix(x, design):
    """The matrix of the form Σ |y_i z_j - y_j z_i|², on unscaled signals."""
    near, far = edge_rows(design)
    differences = (near @ x.ravel())[:, None] * far - (far @ x.ravel())[:, None] * near
    return differences.conj().T @ differences


def lowest_eigenvector(b, design):
    """The same matrix from the intensities alone, and its lowest eigenvector beside the light."""
    near, far = edge_rows(design)
    axes = tuple(range(len(design.shape)))
    p_i = np.ravel([b[k] for k, *_ in design.families])
    p_j = np.ravel([np.roll(b[k2], np.negative(a), axes) for _, k2, *a in design.families])
    triples = b[design.K :].reshape(-1, 3, design.M)
    w = (np.exp(2j * np.pi * np.arange(3) / 3) @ triples / 3).ravel()
    cross = far.conj().T * w @ near
    Y = near.conj().T * p_j @ near + far.conj().T * p_i @ far - cross - cross.conj().T
    rows = plain.analysis(design.vertex_masks)
    v = scipy.linalg.eigh(Y, rows.conj().T @ rows)[1][:, 0]
    return v.reshape(design.shape) * np.sqrt(b[: design.K].sum())
