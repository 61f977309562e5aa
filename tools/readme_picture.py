"""Draw docs/recovery.png, the picture at the top of the README."""

from pathlib import Path

import prlib
from prlib import figures
from prlib.signals import sample_signal

if __name__ == "__main__":
    x = sample_signal("specimen", (128, 128))
    design = prlib.random_design(x.shape, rng=1)
    b = prlib.measure(x, design)
    estimate = prlib.align_phase(prlib.reconstruct(b, design).x, x)
    panels = [
        ("the specimen", x, "gray"),
        (f"1 of its {len(b)} patterns", b[0], "log"),
        ("recovered magnitude", estimate, "gray"),
        ("recovered phase", estimate, "phase"),
    ]
    target = Path(__file__).parents[1] / "docs" / "recovery.png"
    target.write_bytes(figures.images(panels, alt="A specimen and its recovery.").png)
