"""Data from a real detector, and the usual slips: they are repaired, named or refused."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import prlib
from benchmarks import detectors, stress
from prlib import Status, relative_error, signals

from .conftest import complex_normal

X = signals.sample_image("camera", (12, 12))
DESIGNS = {
    "paper": prlib.random_design(X.shape, K=2, rng=0),
    "sparse": prlib.sparse_design(X.shape, n_masks=23, rng=0),
}
NOISES = {"exact": {}, "Gaussian": {"noise_var": 0.25}, "photon": {"photons": 1e8}}
LOWEST = np.ix_([-1, 0, 1], [-1, 0, 1])
# Where each defect is, and what the detector records there.
DEFECTS = {
    "stuck": (np.s_[:, 3, 5], lambda b: b.mean()),
    "hot": (np.s_[:, 3, 5], lambda b: b + 10 * b.mean()),
    "dead": (np.s_[:, [1, 4, 9], [7, 2, 9]], lambda b: 0),
    "wrong gain": (np.s_[:, 6, 2:5], lambda b: 1.5 * b),
    "a gap": (np.s_[:, 7], lambda b: 2**32 - 1),
    "a gap of the largest float": (np.s_[:, 7], lambda b: np.finfo(float).max),
    "a gap of -1": (np.s_[:, :, 7], lambda b: -1),
    "a beam stop": ((slice(None), *LOWEST), lambda b: 0),
    "a ray in a vertex spectrum": (np.s_[1, 5, 5], lambda b: 500 * b.mean()),
    "rays in auxiliary spectra": (np.s_[[7, 20], [0, 5], [3, 5]], lambda b: b + 3 * b.mean()),
    "a blank spectrum": (np.s_[9], lambda b: 0),
}
each_design = pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
each_noise = pytest.mark.parametrize("noise", NOISES.values(), ids=NOISES)


def spoil(b, name):
    where, recorded = DEFECTS[name]
    bad = np.zeros(b.shape, bool)
    bad[where] = True
    return np.where(bad, recorded(b), b), bad


def assert_as_good_as(result, clean, design):
    unspoiled = relative_error(prlib.reconstruct(clean, design).x, X)
    assert relative_error(result.x, X) < max(1.6 * unspoiled, 1e-10)


@each_noise
@each_design
@pytest.mark.parametrize("name", DEFECTS)
def test_a_defect_is_found_and_left_out(name, design, noise):
    clean = prlib.measure(X, design, rng=0, **noise)
    b, bad = spoil(clean, name)
    result = prlib.reconstruct(b, design)
    assert result.success and "Left out as bad" in result.message
    assert_array_equal(result.ignored, bad)
    assert_as_good_as(result, clean, design)


def test_the_message_says_where():
    design = DESIGNS["sparse"]
    b = prlib.measure(X, design)
    for name in ("dead", "a blank spectrum", "a ray in a vertex spectrum"):
        b, _ = spoil(b, name)
    marked = np.ma.masked_array(b, spoil(b, "a gap")[1])
    message = prlib.reconstruct(marked, design).message
    assert f"marked {23 * 12} of" in message
    assert (
        "3 pixels, at (1, 7), (4, 2), (9, 9); 1 whole spectrum, at 9; 1 single intensity, at "
        "(1, 5, 5)." in message
    )


@pytest.mark.parametrize(
    "solver", [prlib.polarization, prlib.wirtinger_flow, prlib.gerchberg_saxton, prlib.phaselift]
)
@pytest.mark.parametrize("name", ["stuck", "wrong gain", "a gap", "rays in auxiliary spectra"])
def test_no_other_solver_calls_a_spoiled_answer_a_success(name, solver):
    design = DESIGNS["sparse"]
    options = {"iterations": 100} if solver is prlib.phaselift else {}
    result = solver(spoil(prlib.measure(X, design), name)[0], design, **options)
    assert not result.success or relative_error(result.x, X) < 1e-8


def test_polarization_and_a_baseline_point_to_the_bad_pixel():
    design = DESIGNS["paper"]
    b = prlib.measure(X, design)
    b[:, 3, 5] *= 1.2
    for solver in (prlib.polarization, prlib.wirtinger_flow):
        result = solver(b, design)
        assert result.status is Status.BAD_DATA and "(3, 5)" in result.message
        assert result.ignored.shape == b.shape and not result.ignored.any()


@each_design
@pytest.mark.parametrize("recorded", [lambda b: 0, lambda b: b.mean(), lambda b: 2 * b])
@pytest.mark.parametrize("share", [0.35, 0.65])
def test_too_many_bad_pixels_are_a_failure_that_says_so(share, recorded, design):
    b = prlib.measure(X, design)
    bad = np.random.default_rng(0).random(X.shape) < share
    result = prlib.reconstruct(np.where(bad, recorded(b), b), design)
    assert result.status is Status.BAD_DATA and "too many pixels are bad" in result.message


@each_design
@pytest.mark.parametrize("plates", ["as drawn", "absorbing"])
@pytest.mark.parametrize("mean_count", [0.05, 1, 30, 1e6])
@pytest.mark.parametrize("kind", ["photon", "Gaussian", "both"])
def test_clean_data_lose_nothing(kind, mean_count, plates, design):
    if plates == "absorbing":  # the zero frequency is then a hundred times brighter than the rest
        draws = np.random.default_rng(0).random(design.vertex_masks.shape)
        design = prlib.MaskDesign.from_families(draws, design.families)
    exact = prlib.measure(X, design)
    photons = None if kind == "Gaussian" else mean_count * exact.size
    noise_var = 0 if kind == "photon" else exact.mean() ** 2 / mean_count
    b = prlib.measure(X, design, photons=photons, noise_var=noise_var, rng=0)
    result = prlib.reconstruct(b, design)
    assert result.ignored.shape == b.shape and not result.ignored.any()
    assert result.success or (mean_count <= 30 and result.status is Status.TOO_NOISY)


@each_noise
@each_design
@pytest.mark.parametrize("share", [0.01, 0.2])
def test_saturation_is_named_and_left_out(share, design, noise):
    clean = prlib.measure(X, design, rng=0, **noise)
    level = np.quantile(clean, 1 - share)
    result = prlib.reconstruct(np.minimum(clean, level), design)
    assert result.success and f"cut off at {level:.4g}" in result.message
    assert_array_equal(result.ignored, clean >= level)
    assert relative_error(result.x, X) < (0.01 if noise else 1e-10)


@pytest.mark.parametrize("seed", range(4))
def test_a_saturated_centre_does_not_pass_for_photon_noise(seed):
    rng = np.random.default_rng(seed)
    plates = rng.random((2, *X.shape))  # they send most of the light to the zero frequency
    design = prlib.MaskDesign.from_families(plates, DESIGNS["paper"].families)
    clean = prlib.measure(X, design, photons=2e6, rng=rng)
    result = prlib.reconstruct(np.minimum(clean, 0.85 * clean.max()), design)
    assert result.success and "saturated" in result.message
    assert_as_good_as(result, clean, design)


@each_design
def test_a_pixel_stuck_at_the_largest_value_is_not_called_saturation(design):
    b = prlib.measure(X, design)
    b[:, 3, 5] = b.max()
    result = prlib.reconstruct(b, design)
    assert result.success and "saturat" not in result.message


def mirrored(b, axes):
    return np.roll(np.flip(b, axes), 1, axes)


def exposed(b, first, rest):
    return np.concatenate([first * b[:2], rest * b[2:]])


SLIPS = {
    "amplitudes": (lambda b: np.sqrt(abs(b)), Status.AMPLITUDES),
    "a faint background": (lambda b: b + 0.05 * b.mean(), Status.BACKGROUND),
    "a strong background": (lambda b: b + 2 * b.mean(), Status.BACKGROUND),
    "too much subtracted": (lambda b: b - 0.2 * b.mean(), Status.BACKGROUND),
    "a background and a dead pixel": (lambda b: spoil(b + b.mean(), "dead")[0], Status.BACKGROUND),
    "a background and saturation": (
        lambda b: np.minimum(b + b.mean(), 4 * b.mean()),
        Status.BACKGROUND,
    ),
    "mirrored": (lambda b: mirrored(b, (1, 2)), Status.ORIENTATION),
    "upside down": (lambda b: mirrored(b, 1), Status.ORIENTATION),
    "transposed": (lambda b: b.swapaxes(1, 2), Status.ORIENTATION),
    "a quarter turn": (lambda b: mirrored(b, 2).swapaxes(1, 2), Status.ORIENTATION),
    "dim auxiliary plates": (lambda b: exposed(b, 1, 0.25), Status.EXPOSURE),
    "a drifting source": (
        lambda b: b * np.linspace(1, 1.5, len(b))[:, None, None],
        Status.EXPOSURE,
    ),
}


@each_noise
@each_design
@pytest.mark.parametrize("name", SLIPS)
def test_a_slip_is_named_and_its_remedy_works(name, design, noise):
    slip, status = SLIPS[name]
    clean = prlib.measure(X, design, rng=0, **noise)
    b = slip(clean)
    result = prlib.reconstruct(b, design)
    assert result.status is status
    assert ("b**2" in result.message) == (status is Status.AMPLITUDES)
    assert relative_error(result.x, X) < 0.02
    if status is Status.BACKGROUND:
        level = float(re.search(r"background of (\S+)", result.message)[1])
        assert level == pytest.approx(np.median(b - clean), rel=0.02 if noise else 1e-5)
    if status is Status.ORIENTATION:
        code = re.search(r"Pass (.*?\))(, which|\.$)", result.message)[1]
        assert_array_equal(eval(code, {"np": np, "b": b}), clean)


def test_polarization_names_a_slip_too():
    design = DESIGNS["paper"]
    b = prlib.measure(X, design)
    assert prlib.polarization(b + b.mean(), design).status is Status.BACKGROUND


def test_conjugated_masks_are_named():
    design = DESIGNS["sparse"]
    result = prlib.reconstruct(prlib.measure(X, design.masks.conj()), design)
    assert "mirrored, or the masks are conjugated" in result.message
    believed = prlib.MaskDesign.from_families(design.vertex_masks.conj(), design.families)
    result = prlib.reconstruct(prlib.measure(X, design), believed)
    assert "vertex_masks.conj()" in result.message and relative_error(result.x, X) < 1e-10


@each_design
@pytest.mark.parametrize(
    "fault",
    [
        lambda b: b**0.75,
        lambda b: np.random.default_rng(0).permutation(b),
        lambda b: np.random.default_rng(0).permutation(b, axis=2),
        lambda b: b + b.mean() * np.linspace(0, 2, 12),
        lambda b: (b + np.roll(b, 1, axis=1)) / 2,
    ],
    ids=["a gamma curve", "shuffled masks", "shuffled columns", "a sloping background", "blur"],
)
def test_no_cause_is_named_that_does_not_explain_the_data(fault, design):
    result = prlib.reconstruct(fault(prlib.measure(X, design)), design)
    assert result.status in (Status.BAD_DATA, Status.MISFIT)
    assert "saturat" not in result.message


def test_a_slip_too_small_to_matter_is_mentioned_beside_a_success():
    design = DESIGNS["paper"]
    truncated = prlib.measure(10 * X, design, noise_var=0.1, rng=0).astype(int)
    result = prlib.reconstruct(truncated, design)
    level = float(re.search(r"background of (\S+)", result.message)[1])
    assert result.success and level == pytest.approx(-0.5, abs=0.02)


@pytest.mark.parametrize("solver", [prlib.reconstruct, prlib.wirtinger_flow])
@pytest.mark.parametrize("shape", [(12, 12), (9, 11)])
def test_centred_spectra_earn_a_hint(shape, solver):
    x, design = signals.sample_image("camera", shape), prlib.sparse_design(shape, rng=0)
    b = prlib.measure(x, design)
    assert "ifftshift(b, axes=(1, 2))" in solver(np.fft.fftshift(b, (1, 2)), design).message
    for other in (b, prlib.measure(complex_normal(shape, 0), design)):
        assert "ifftshift" not in solver(other, design).message


@pytest.mark.parametrize(
    "solver",
    [
        prlib.reconstruct,
        prlib.polarization,
        prlib.wirtinger_flow,
        prlib.gerchberg_saxton,
        prlib.phaselift,
    ],
)
@pytest.mark.parametrize("shape", [(10,), (4, 6)])
def test_an_error_about_shape_gives_code_that_mends_it(shape, solver):
    x, design = complex_normal(shape, 0), prlib.sparse_design(shape, n_masks=17, rng=0)
    axes = range(1, 1 + x.ndim)
    b = prlib.measure(x, design)
    padded = abs(np.fft.fftn(design.masks.conj() * x, np.multiply(shape, 2), axes)) ** 2
    for wrong in (np.moveaxis(b, 0, -1), padded, np.moveaxis(padded, 0, -1), b.swapaxes(-1, -2)):
        with pytest.raises(ValueError, match="b must have shape") as error:
            solver(wrong, design)
        code = re.search(r"[Pp]ass (.*)\.$", str(error.value))[1]
        assert_allclose(eval(code, {"np": np, "b": wrong}), b)


def test_photon_noise_has_poissons_mean_and_variance():
    masks = np.ones((20_000, 3))
    exact = prlib.measure([1, 2, 4j], masks)
    b = prlib.measure([1, 2, 4j], masks, photons=3e5, rng=0)
    counts, expected = (values * 3e5 / exact.sum() for values in (b, exact[0]))
    assert_allclose(counts, counts.round(), atol=1e-9)
    assert_allclose(counts.mean(axis=0), expected, rtol=0.02)
    assert_allclose(counts.var(axis=0), expected, rtol=0.04)
    both = prlib.measure([1, 2, 4j], masks, photons=3e5, noise_var=9, rng=0)
    assert (both - b).var() == pytest.approx(9, rel=0.03)
    assert not prlib.measure([0, 0, 0], masks, photons=10).any()


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_align_phase_alone_makes_a_real_signal_real(scale):
    for x in (X, X - 0.3, np.sin(np.arange(16) * np.pi / 4), np.zeros(3)):
        for angle in np.linspace(0, 2 * np.pi, 13):
            assert_allclose(
                prlib.align_phase(scale * np.exp(1j * angle) * x) / scale, x, atol=1e-12
            )


def test_align_phase_alone_leaves_the_least_imaginary_part():
    z = complex_normal(20, 0)
    tried = np.exp(1j * np.linspace(0, np.pi, 2000))[:, None] * z
    assert np.linalg.norm(prlib.align_phase(z).imag) <= np.linalg.norm(tried.imag, axis=1).min()


@pytest.mark.parametrize(
    ("seed", "sparse"),
    [(502110, False), (502400, False), (3620, True), (504283, False), (1000959, False)],
)
def test_amplitudes_pass_only_if_they_are_another_signals_intensities(seed, sparse):
    case = stress.draw_case(seed, sparse)
    assert case.label.startswith("amplitudes")
    outcome = stress.outcome(case, prlib.reconstruct(case.b, case.design))
    assert outcome in ("slip named", "failure reported", "another signal")


@pytest.mark.parametrize(
    ("seed", "expected"),
    [(1006328, "recovered"), *((seed, "slip named") for seed in (1006768, 1009424, 21029))],
)
def test_faults_that_pass_the_screening_as_noise(seed, expected):
    case = detectors.draw_case(seed)
    assert detectors.outcome(case, prlib.reconstruct(case.b, case.design)) == expected


def test_amplitudes_of_flat_spectra_are_not_called_unequal_exposure():
    case = stress.draw_case(4000812)  # a spike: rescaling each spectrum would mend any fault
    assert prlib.reconstruct(case.b, case.design).status is Status.AMPLITUDES


def test_a_local_minimum_is_not_blamed_on_a_slip():
    case = stress.draw_case(2001058)  # clean data, on a graph that falls apart
    assert prlib.reconstruct(case.b, case.design).status in (Status.RECOVERED, Status.MISFIT)


def test_the_stress_test_excuses_no_other_wrong_answer():
    case = stress.draw_case(504283)
    assert stress.outcome(case, prlib.Result(case.x * 9, True, "", 0)) == "false success"


@pytest.mark.parametrize(("gain", "expected"), [(1.6, "scale of the rest"), (4, "false success")])
def test_the_stress_test_excuses_only_the_scale_that_most_spectra_have(gain, expected):
    case = detectors.draw_case(1006664)  # all spectra but one are 1.6 times too bright
    assert detectors.outcome(case, prlib.Result(case.x * gain**0.5, True, "", 0)) == expected


def test_photon_noise_on_a_large_picture_is_not_taken_for_a_misfit():
    x = signals.sample_image("cell", (64, 64))
    design = prlib.sparse_design(x.shape, n_masks=14, rng=1)
    result = prlib.reconstruct(prlib.measure(x, design, photons=200 * x.size, rng=1), design)
    assert result.success and relative_error(result.x, x) < 0.12


def short_case(M, n_masks, seed):
    x = np.random.default_rng(seed).random(M)
    return x, prlib.sparse_design(M, n_masks=n_masks, rng=seed)


@pytest.mark.parametrize(("M", "photons"), [(6, None), (16, 32_000), (32, 64_000)])
@pytest.mark.parametrize("factor", [0.25, 2])
def test_two_exposures_are_named_on_a_short_signal(M, photons, factor):
    x, design = short_case(M, 21, 0)
    b = prlib.measure(x, design, photons=photons, rng=0)
    b[design.K :] *= factor
    assert prlib.reconstruct(b, design).status is Status.EXPOSURE


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("M", "gain"), [(8, 2), (6, 0), (12, 2)])
def test_without_noise_a_bad_pixel_is_found_in_a_short_signal(M, gain, seed):
    x, design = short_case(M, 21, seed)
    b = prlib.measure(x, design)
    b[:, 0] *= gain
    result = prlib.reconstruct(b, design)
    assert result.success and relative_error(result.x, x) < 1e-10


def test_amplitudes_are_not_named_because_their_squares_underflow():
    x, design = short_case(32, 21, 0)
    b = prlib.measure(x, design)
    assert prlib.reconstruct((b + b.mean()) * 1e-200, design).status is Status.BACKGROUND


@pytest.mark.parametrize("name", [name for name in DEFECTS if name != "a blank spectrum"])
@each_noise
def test_a_defect_is_left_out_of_eight_spectra(name, noise):
    x = signals.sample_image("camera", (24, 24))
    design = prlib.compact_design(x.shape, rng=0)
    clean = prlib.measure(x, design, rng=0, **noise)
    where, recorded = DEFECTS[name]
    bad = np.zeros((21, *x.shape), bool)
    bad[where] = True
    result = prlib.reconstruct(np.where(bad[:8], recorded(clean), clean), design)
    assert result.success and result.ignored[bad[:8]].all()
    unspoiled = relative_error(prlib.reconstruct(clean, design).x, x)
    assert relative_error(result.x, x) < max(1.6 * unspoiled, 1e-10)


def test_a_mirrored_detector_is_named_under_strong_noise():
    case = detectors.draw_case(1007968)
    assert prlib.reconstruct(case.b, case.design).status is Status.ORIENTATION
