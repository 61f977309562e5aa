"""Recordings, through libsndfile. It reads half a file without complaint, so we check for that."""

import io
import re
import warnings
from pathlib import Path
from typing import Literal

import numpy as np
import scipy.io.wavfile
import soundfile

from .._core.arrays import Array
from .limits import MOST_SAMPLES, check_shape

_BLOCK = 2**20  # samples to decode at once, over all channels
_UNKNOWN_FRAMES = 2**62  # libsndfile gives a larger count when a header has none
# A program that writes to a pipe cannot go back to fill in the length. It leaves 0, or about 2 or
# 4 GB, which is far over our limit.
_PLACEHOLDER = 0x7F000000
_MP3_PEEK = 4096  # bytes: more than the longest frame and a closing tag
_CUT_OFF = "it is cut off: it is shorter than its header says. Copy or export it again"
_CONVERT = "Convert it to .wav or .flac, for instance with Audacity"


class _Stream(soundfile.SoundFile):
    def seekable(self) -> bool:
        """Otherwise soundfile seeks after each block, which fails in a file of unknown length."""
        return False


def sample_rate(path: Path) -> int:
    """Of a file that `read_sound` reads."""
    try:
        with path.open("rb") as file:
            return soundfile.info(file).samplerate
    except soundfile.LibsndfileError:
        with warnings.catch_warnings(action="ignore"):
            return scipy.io.wavfile.read(path)[0]


def read_sound(content: bytes, column: int | str | None) -> Array:
    """One channel, or all, or by default their mean, with full scale at 1."""
    is_wav = content.startswith((b"RIFF", b"RIFX"))
    file = io.BytesIO(_with_true_length(content) if is_wav else content)
    try:
        with _Stream(file) as sound:
            samples = _decode(sound, column)
            if sound.format == "MP3":
                _check_mp3(content, file.tell(), complete=len(samples) == sound.frames)
            elif sound.format == "OGG":
                _check_ogg(content)
            elif len(samples) < sound.frames < _UNKNOWN_FRAMES or (not is_wav and _short(sound)):
                raise ValueError(_CUT_OFF)
            return samples
    except soundfile.LibsndfileError:
        if is_wav and (wide := _wide_wav(content)) is not None:
            return _channel(wide, column)
        raise ValueError(
            f"it is cut off, damaged, or a kind of sound that cannot be read. {_CONVERT}"
        ) from None


def _decode(sound: soundfile.SoundFile, column: int | str | None) -> Array:
    if sound.frames < _UNKNOWN_FRAMES and sound.format != "MP3":  # which may only estimate it
        check_shape((sound.frames, sound.channels) if column == "all" else (sound.frames,))
    blocks, count, step = [], 0, _BLOCK // sound.channels
    while len(block := sound.read(min(step, sound.frames - count), always_2d=True)):
        blocks.append(_channel(block, column))
        if (count := count + len(block)) * blocks[0][0].size > MOST_SAMPLES:
            raise ValueError(f"it is over the limit of {MOST_SAMPLES:,} samples. Shorten it")
    return np.concatenate(blocks or [np.empty(0)])


def _channel(block: Array, column: int | str | None) -> Array:
    """`block` has a column for each channel."""
    if column is None or column == "all":
        return block if column else block.mean(axis=1)
    last = block.shape[1] - 1
    if isinstance(column, str) or column > last:
        raise ValueError(f"it has no channel {column!r}. Pass column= from 0 to {last}")
    return block[:, column].copy()  # a view would keep the other channels in memory


def _with_true_length(wav: bytes) -> bytes:
    """A WAV file is a row of chunks: each has a name, a length and then its content."""
    order: Literal["little", "big"] = "little" if wav.startswith(b"RIFF") else "big"
    declared, start = int.from_bytes(wav[4:8], order) + 8, 12
    while start + 8 <= len(wav):
        name, length = wav[start : start + 4], int.from_bytes(wav[start + 4 : start + 8], order)
        start += 8
        if name == b"data":
            whole = declared == len(wav)
            if length >= _PLACEHOLDER or (length == 0 and not whole):
                return wav[: start - 4] + (len(wav) - start).to_bytes(4, order) + wav[start:]
            if start + length > len(wav) and not whole:
                raise ValueError(_CUT_OFF)
            break
        start += length + length % 2
    return wav


def _short(sound: soundfile.SoundFile) -> bool:
    """Only libsndfile's log tells that a header promises more bytes than there are."""
    lengths = re.findall(r": (\d+) \(should be (\d+)\)", sound.extra_info)
    # One byte may be the padding to an even length, which some programs count but do not write.
    return any(int(found) + 1 < int(declared) < _PLACEHOLDER for declared, found in lengths)


def _check_mp3(content: bytes, position: int, complete: bool) -> None:
    """An MP3 need not state its length. libsndfile then estimates it, and may stop too early."""
    if len(content[position:].partition(b"APETAGEX")[0]) > _MP3_PEEK:
        raise ValueError(f"its length is not stored, so only a part can be read. {_CONVERT}")
    start = 0
    if content.startswith(b"ID3"):  # a tag comes first, with its length in four digits of 7 bits
        start = sum(digit << 7 * (3 - n) for n, digit in enumerate(content[6:10]))
    if not complete and re.search(b"Xing|Info", content[start : start + _MP3_PEEK]):
        raise ValueError(_CUT_OFF)


def _check_ogg(content: bytes) -> None:
    """An Ogg file is a row of pages, with flags on the first and the last page of a recording."""
    start, flags, first_page, last_page = 0, 0, 2, 4
    while content.startswith(b"OggS", start) and start + 27 <= len(content):
        flags, segments = content[start + 5], content[start + 26]
        if flags & first_page and start > 0:
            raise ValueError(f"it holds several recordings, or a video. {_CONVERT}")
        start += 27 + segments + sum(content[start + 27 : start + 27 + segments])
    if start > len(content) or not flags & last_page:
        raise ValueError("it is cut off or damaged: its end is missing. Copy or export it again")


def _wide_wav(content: bytes) -> Array | None:
    """SciPy writes NumPy's default integers with 64 bits, which libsndfile does not read."""
    try:
        _, samples = scipy.io.wavfile.read(io.BytesIO(content))
    except ValueError:
        return None
    check_shape(samples.shape)
    full_scale = 2.0 ** (8 * samples.itemsize - 1)
    return samples.reshape(len(samples), -1) / full_scale if samples.dtype.kind == "i" else None
