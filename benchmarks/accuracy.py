"""How accurate the solvers are on the 8 masks of `compact_design`, and how sharp `error_bound` is.

    python start.py bench accuracy

Each line covers five draws of the masks and of Gaussian noise, whose σ is a share of the mean
intensity. Errors are root mean squares, and `error_bound` gets the true norm of the noise.
"""

import numpy as np
from threadpoolctl import threadpool_limits

import prlib
from prlib.signals import sample_signal

SIGNALS = {
    "random, M = 4096": sample_signal("random", 4096, rng=100),
    "camera, 128 × 128": sample_signal("camera", (128, 128)),
    "one spike, M = 1024": np.eye(1, 1024, 300)[0],
}
SHARES = (0, 0.001, 0.01, 0.1)
DRAWS = 5


def draw(x: np.ndarray, share: float, seed: int) -> list[float]:
    design = prlib.compact_design(x.shape, rng=seed)
    exact = prlib.measure(x, design)
    noise_var = (share * exact.mean()) ** 2
    b = prlib.measure(x, design, noise_var=noise_var, rng=DRAWS + seed)
    best, eigenvector = prlib.reconstruct(b, design), prlib.eigenvector_recovery(b, design)
    return [
        best.success,
        prlib.relative_error(best.x, x),
        prlib.relative_error(eigenvector.x, x),
        prlib.cramer_rao_bound(x, design, noise_var),
        prlib.error_bound(best.x, b, design, noise_norm=float(np.linalg.norm(b - exact))),
    ]


def main() -> None:
    threadpool_limits(1)
    for name, x in SIGNALS.items():
        for share in SHARES:
            draws = np.array([draw(x, share, seed) for seed in range(DRAWS)])
            _, best, eigenvector, least, proved = np.sqrt(np.mean(draws**2, axis=0))
            print(
                f"{name}, noise of {share:.1%}: {draws[:, 0].sum():.0f} successes; reconstruct "
                f"{best:.3g}, eigenvector {eigenvector:.3g}, Cramér-Rao {least:.3g}, "
                f"error_bound {proved:.3g} ({proved / best:.0f} times the error)",
                flush=True,
            )


if __name__ == "__main__":
    main()
