"""What kind of file this is, and what to convert it to if it cannot be read."""

import re
import zipfile
from pathlib import Path

from .limits import MOST_BYTES
from .tables.lines import decode

_PEEK = 4096  # bytes: enough for every signature, and to tell text from binary data
_SHORTEST = 32  # bytes: in less, what looks like a signature is chance
_SIGNATURES = {
    "npy": rb"\x93NUMPY",
    "mat": rb"MATLAB \d.\d MAT-file",
    "tiff": rb"II[*+]\0|MM\0[*+]",
    "sound": rb"(RIF[FX]|RF64)....WAVE|FORM....AIF|fLaC|OggS|ID3|caff|\.snd|riff\x2e\x91"
    rb"|\xff[\xe2\xe3\xf2\xf3\xfa\xfb]",  # a bare frame of MP3
}
_CONTROL_CHARACTER = re.compile(r"[\0-\x08\x0e-\x19]")  # no text holds one
_TEXT_PICTURE = re.compile(rb"P[1-6]\s+(#.*\s+)*\d+ \d+\s|#define |/\* XPM|SIMPLE  =|%!PS")
_ENDINGS = {
    "text": ".csv .tsv .tab .txt .text .dat",
    "npy": ".npy",
    "npz": ".npz",
    "mat": ".mat",
    "workbook": ".xlsx .xlsm",
    "sound": ".wav .flac .ogg .oga .opus .mp3 .aif .aiff .aifc .au .caf .w64",
    "tiff": ".tif .tiff",
    "picture": ".png .jpg .jpeg .jfif .gif .bmp .webp .avif .pbm .pgm .ppm .pnm .xbm .xpm .fits "
    ".fit",
}
_CAMERA_RAW = ".dng .cr2 .cr3 .nef .arw"  # they pass for TIFF, but that is only their preview
_ADVICE = {
    ".m4a .aac .wma .amr .3gp .aup3": "Convert it to WAV or FLAC, for instance with Audacity",
    ".mp4 .m4v .mov .avi .mkv .webm .mpg .wmv": "Export its sound as WAV, or one frame as PNG",
    f".heic .heif .jxl .exr .dcm .xcf {_CAMERA_RAW}": "Convert it to PNG, TIFF or JPEG",
    ".pdf .ps .eps .ai .svg .wmf .emf": "Export its picture as PNG, or its table as CSV",
    ".xls .xlsb .ods .numbers": "Open it in a spreadsheet program, and save it as XLSX or CSV",
    ".doc .docx .odt .rtf .pptx .html .htm .xml .json .ipynb": "Copy its numbers into a CSV file",
    ".h5 .hdf5 .hdf .nc .nxs .cxi .tdms .parquet .pkl .pickle .pt .rds": "Open it with the library "
    "that wrote it, and save one array as .npy with numpy.save",
    ".zip .gz .tgz .bz2 .xz .zst .7z .rar .tar": "Unpack it, and load the file that is inside",
    ".exe .dll .py .m": "It is a program. Run it, and save its numbers as CSV",
}
_GENERAL_ADVICE = "Convert a table to CSV, an array to .npy, a sound to WAV, or a picture to PNG"


def kind_of(path: Path) -> str:
    """A key of _ENDINGS. The content decides, and the name only where the content does not."""
    with path.open("rb") as file:
        start = file.read(_PEEK)
    ending = path.suffix.lower()
    named = next((kind for kind, endings in _ENDINGS.items() if ending in endings.split()), None)
    advice = next((text for endings, text in _ADVICE.items() if ending in endings.split()), None)
    may_be_table = named == "text" or not (named or advice or _TEXT_PICTURE.match(start))
    if may_be_table and not _CONTROL_CHARACTER.search(decode(start)):
        return "text"  # instruments give their tables all sorts of endings
    if named and len(start) < _SHORTEST:
        return named
    kind = None if ending in _CAMERA_RAW.split() else _by_content(path, start)
    if not kind and named == "text" and start.startswith((b"PK\3\4", b"\x1f\x8b")):
        raise ValueError("it is a compressed archive. Unpack it, and load the file that is inside")
    if kind := kind or named:
        return kind
    raise ValueError(f"this kind of file cannot be read. {advice or _GENERAL_ADVICE}")


def _by_content(path: Path, start: bytes) -> str | None:
    from .pictures import open_picture  # noqa: PLC0415  (its libraries are slow to import)

    for kind, signature in _SIGNATURES.items():
        if re.match(signature, start, re.DOTALL):
            return kind
    if start.startswith(b"PK") and zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            names = archive.namelist()
        if "xl/workbook.xml" in names:
            return "workbook"
        return "npz" if all(name.endswith(".npy") for name in names) else None
    # Old .mat files have no signature, and some begin like a picture.
    worth_trying = path.stat().st_size <= MOST_BYTES and path.suffix.lower() != ".mat"
    return "picture" if worth_trying and open_picture(path.read_bytes()) else None
