import os

import numpy as np
import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

import prlib
from prlib.exercises import EXERCISES

from . import lab as jupyter

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# The tests run side by side, so neither they nor the kernels they start should spawn threads.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"
threadpool_limits(1)

COURSE_CHECKS = set(EXERCISES)  # before any test has called add_check

SMALL_DESIGNS = {
    "odd": (13, 3, [1, 12, 5, 8, 3, 10], False),
    "even, with M/2, unsorted": (12, 2, [11, 6, 1, 4, 8], False),
    "lean, with M/2": (12, 3, [9, 6, 3, 1, 11, 2, 10], True),
    "one mask": (11, 1, [1, 10, 3, 8, 4, 7], False),
    "2-D": ((3, 4), 2, [(0, 1), (0, 3), (1, 0), (2, 0), (1, 2), (2, 2), (0, 2)], False),
    "2-D, lean": ((4, 3), 2, [(2, 0), (1, 1), (3, 2), (0, 1), (0, 2), (1, 0), (3, 0)], True),
}


def complex_normal(shape, seed):
    rng = np.random.default_rng(seed)
    return rng.normal(size=shape) + 1j * rng.normal(size=shape)


def cases(every, in_ci):
    """The cases of a slow test that CI has no time to run in full. `-m slow` runs every one."""
    return [
        pytest.param(case, marks=() if case in in_ci else pytest.mark.thorough) for case in every
    ]


@pytest.fixture(params=SMALL_DESIGNS)
def design(request):
    """Small designs with complex masks, which show a misplaced conjugate."""
    shape, K, A, lean = SMALL_DESIGNS[request.param]
    return prlib.MaskDesign(complex_normal((K, *np.atleast_1d(shape)), 1), A, lean=lean)


@pytest.fixture
def x(design):
    return complex_normal(design.shape, 2)


@pytest.fixture(scope="session")
def lab(tmp_path_factory):
    jupyter.require("chromium")
    with jupyter.server(tmp_path_factory.mktemp("lab")) as running:
        yield running


@pytest.fixture
def page(lab):
    with jupyter.browser() as page:
        yield page
        jupyter.shut_down_kernels(page)
