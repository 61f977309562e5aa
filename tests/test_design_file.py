"""`MaskDesign.save` and `MaskDesign.load`."""

import errno
import pickle
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

import prlib
from prlib import MaskDesign

from .conftest import complex_normal

DATA = Path(__file__).parent / "data"
DESIGNS = {
    "random": lambda: prlib.random_design(16, min_gap=0.6, rng=0),
    "a picture": lambda: prlib.random_design((6, 5), K=2, rng=1),
    "certified": lambda: prlib.certified_design(32, rng=0),
    "sparse": lambda: prlib.sparse_design(32, rng=0),
    "a sparse picture": lambda: prlib.sparse_design((4, 6), n_masks=14, rng=0),
    "unsorted shifts": lambda: MaskDesign(complex_normal((3, 8), 0), [7, 4, 1], lean=True),
    "no shifts": lambda: MaskDesign(np.ones((2, 5)), []),
    "a picture with no shifts": lambda: MaskDesign(np.ones((2, 3, 4)), []),
    "a repeated family": lambda: MaskDesign.from_families(np.eye(2, 5), [(1, 0, 2), (1, 0, 2)]),
}


def assert_same(loaded, design):
    assert type(loaded) is MaskDesign
    for name in ("vertex_masks", "modulations", "lean", "families", "random_masks", "masks"):
        now, before = getattr(loaded, name), getattr(design, name)
        assert type(now) is type(before), name
        np.testing.assert_array_equal(now, before, strict=True)
    assert prlib.certify(loaded) == prlib.certify(design)


@pytest.fixture
def path(tmp_path):
    """The file of a certified design."""
    DESIGNS["sparse"]().save(tmp_path / "design.npz")
    return tmp_path / "design.npz"


def rewrite(path, **changes):
    with np.load(path) as stored:
        arrays = dict(stored) | changes
    np.savez(path, **{name: value for name, value in arrays.items() if value is not None})


@pytest.mark.parametrize("name", DESIGNS)
def test_a_design_comes_back_whole_under_the_name_that_it_was_given(name, tmp_path):
    design, path = DESIGNS[name](), tmp_path / "mäsks"
    design.save(str(path))
    assert list(tmp_path.iterdir()) == [path]
    assert_same(MaskDesign.load(path), design)
    assert not MaskDesign.load(path).vertex_masks.flags.writeable


def test_a_file_of_format_1_opens_with_its_certificate():
    design = MaskDesign.load(DATA / "design_format_1.npz")
    assert prlib.certify(design).certified and design.random_masks
    np.testing.assert_allclose(design.masks, prlib.sparse_design(16, rng=0).masks, atol=1e-12)


def test_the_pickles_of_release_0_2_0_can_be_saved_as_files(tmp_path):
    for design, held in pickle.loads((DATA / "release_0.2.0.pickle").read_bytes()).values():
        design.save(tmp_path / "design.npz")
        loaded = MaskDesign.load(tmp_path / "design.npz")
        assert_same(loaded, design)
        assert prlib.certify(loaded).certified == held["certified"]


def test_edited_masks_lose_the_certificate(path):
    masks = MaskDesign.load(path).vertex_masks
    rewrite(path)
    assert prlib.certify(MaskDesign.load(path)).certified
    rewrite(path, vertex_masks=np.sign(masks.real))
    assert "unknown origin" in prlib.certify(MaskDesign.load(path)).reason


def test_a_newer_file_asks_for_an_upgrade_whatever_else_it_holds(path):
    rewrite(path, format=2, families=None)
    with pytest.raises(ValueError, match="design.npz has format 2.*upgrade"):
        MaskDesign.load(path)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format": None}, "format"),
        ({"families": None}, "families"),
        ({"families": [[9, 0, 1]]}, "ring that does not exist"),
        ({"vertex_masks": np.full((6, 32), np.nan)}, "NaN"),
        ({"from_families": False, "modulations": [1, 31]}, "do not belong"),
    ],
)
def test_wrong_contents_are_named(path, changes, cause):
    rewrite(path, **changes)
    with pytest.raises(ValueError, match=f"design.npz is damaged.*{cause}"):
        MaskDesign.load(path)


def test_a_changed_byte_or_a_cut_never_gives_another_design(tmp_path):
    design, path = prlib.random_design(5, K=1, rng=0), tmp_path / "design.npz"
    design.save(path)
    whole, refused = path.read_bytes(), 0
    for place in range(0, len(whole), 3):
        flipped = whole[:place] + bytes([whole[place] ^ 1 << place % 8]) + whole[place + 1 :]
        for content in (flipped, whole[:place]):
            path.write_bytes(content)
            try:
                assert_same(MaskDesign.load(path), design)  # the byte may have been a date
            except ValueError as error:
                assert "design.npz is damaged" in str(error)
                refused += 1
    assert refused > len(whole) / 2


class Trap:
    """Unpickling this makes a file."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_no_pickle_is_ever_opened(path):
    trap = Trap(path.with_name("sprung"))
    rewrite(path, vertex_masks=np.array([trap]))
    with pytest.raises(ValueError, match="damaged"):
        MaskDesign.load(path)
    path.write_bytes(pickle.dumps(trap))
    with pytest.raises(ValueError, match="not a file that MaskDesign.save wrote.*pickle.load"):
        MaskDesign.load(path)
    assert not trap.path.exists()


def test_a_file_that_would_unpack_past_the_limit_is_refused(path):
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("more.npy", b"")
        archive.getinfo("more.npy").file_size = 2**40
    with pytest.raises(ValueError, match="over the limit"):
        MaskDesign.load(path)


def test_a_full_disk_leaves_the_earlier_file(path, monkeypatch):
    def fill_the_disk(file, **arrays):
        file.write(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    before = path.read_bytes()
    monkeypatch.setattr(np, "savez", fill_the_disk)
    with pytest.raises(OSError, match="No space.*design.npz"):
        DESIGNS["random"]().save(path)
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]


def test_a_wrong_path_is_named(tmp_path):
    design = DESIGNS["random"]()
    for call in (design.save, MaskDesign.load):
        with pytest.raises(FileNotFoundError, match="design.npz"):
            call(tmp_path / "nowhere" / "design.npz")
        with pytest.raises(TypeError, match="path"):
            call(3)
    (tmp_path / "folder").mkdir()
    with pytest.raises(OSError, match="folder is a folder"):
        design.save(tmp_path / "folder")
    assert list(tmp_path.iterdir()) == [tmp_path / "folder"]


@pytest.mark.skipif(sys.platform == "win32", reason="it has other permissions, and few links")
def test_saving_follows_a_link_and_keeps_the_permissions(path, monkeypatch):
    monkeypatch.setenv("HOME", str(path.parent))
    path.chmod(0o600)
    path.with_name("link").symlink_to(path)
    design = DESIGNS["random"]()
    design.save("~/link")
    assert path.with_name("link").is_symlink() and path.stat().st_mode & 0o777 == 0o600
    assert_same(MaskDesign.load("~/design.npz"), design)
