"""`load_signal` against `pandas.read_csv`, on text tables of a million rows.

    python start.py bench files

pandas is told each file's layout, and `load_signal` is told nothing. Each reader gets a fresh
process that has already read a smaller file, so imports do not count. Time is the best of five
runs. Memory is the rise in the process's peak during the first, as Linux reports it.
"""

import re
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
import pandas as pd

import prlib

ROWS, WARM_UP_ROWS, REPEATS = 1_000_000, 20_000, 5
# For each table: its columns, the lines above and below it, and how pandas writes and reads it.
TABLES: dict[str, tuple[list[str], str, str, dict[str, Any]]] = {
    "one column": (["volts"], "", "", {}),
    "whole numbers": (["counts"], "", "", {}),
    "time and value": (["time", "volts"], "", "", {}),
    "date and value": (["date", "volts"], "", "", {}),
    "title and footer": (["time", "volts"], "Lamp test, in µV\n", ">>> End of data <<<\n", {}),
    "decimal commas": (["time", "volts"], "", "", {"sep": ";", "decimal": ","}),
}


def write(path: Path, name: str, rows: int) -> np.ndarray:
    columns, title, footer, options = TABLES[name]
    volts = np.random.default_rng(0).normal(size=rows)
    everything = {
        "time": np.arange(rows) / 1000,
        "date": pd.date_range("2026-01-01", periods=rows, freq="s"),
        "volts": volts,
        "counts": (1000 * volts).astype(int),
    }
    table = pd.DataFrame(everything)[columns].to_csv(index=False, lineterminator="\n", **options)
    path.write_text(title + table + footer, encoding="utf-8")
    return np.asarray(everything[columns[-1]])


def read(reader: str, path: Path, name: str, rows: int) -> Any:
    if reader == "prlib":
        return prlib.load_signal(path)
    _, title, footer, options = TABLES[name]
    return pd.read_csv(path, skiprows=title.count("\n"), nrows=rows if footer else None, **options)


def megabytes(field: str) -> float:
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1000


def cost(reader: str, folder: Path, name: str) -> tuple[float, float]:
    read(reader, folder / "small.csv", name, WARM_UP_ROWS)
    before, times, peaks = megabytes("VmRSS"), [], []
    for _ in range(REPEATS):
        began = perf_counter()
        read(reader, folder / "large.csv", name, ROWS)
        times.append(perf_counter() - began)
        peaks.append(megabytes("VmHWM"))
    return min(times), peaks[0] - before


def main() -> None:
    print(f"pandas {pd.__version__}\n")
    print("| table | size | `load_signal` | pandas | ratio of times | ratio of memory |")
    print("|---" * 6 + "|")
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name in TABLES:
            write(folder / "small.csv", name, WARM_UP_ROWS)
            truth = write(large := folder / "large.csv", name, ROWS)
            assert np.array_equal(prlib.load_signal(large), truth), "a value was not read exactly"
            costs = []
            for reader in ("prlib", "pandas"):
                with ProcessPoolExecutor(1, get_context("spawn")) as process:
                    costs.append(process.submit(cost, reader, folder, name).result())
            shown = " | ".join(f"{1000 * time:.0f} ms, {memory:.0f} MB" for time, memory in costs)
            ratios = " | ".join(f"{ratio:.1f}" for ratio in np.divide(*costs))
            print(f"| {name} | {large.stat().st_size / 1e6:.0f} MB | {shown} | {ratios} |")


if __name__ == "__main__":
    main()
