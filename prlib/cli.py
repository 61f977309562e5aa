"""The `prlib` command."""

import argparse
import contextlib
import logging
import sys
from collections.abc import Sequence
from concurrent.futures import CancelledError
from pathlib import Path
from typing import Any

from . import __version__
from ._lessons import copy_lessons, open_lab
from .solvers import COMPARED, SOLVERS


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("prlib", description="A notebook course on phase retrieval.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)

    lessons = commands.add_parser(
        "lessons", help="copy the notebooks, and say which old copies differ; never overwrites"
    )
    lessons.add_argument("folder", type=Path, metavar="DIR")
    lessons.add_argument(
        "--no-solutions", action="store_true", help="leave out the solutions, for an assignment"
    )

    lab = commands.add_parser(
        "lab",
        help="copy the notebooks and open the first in JupyterLab",
        epilog="Other options, after DIR, go to JupyterLab: prlib lab DIR --port 9999",
    )
    lab.add_argument("folder", type=Path, metavar="DIR", nargs="?", default="prlib-lessons")

    mark = commands.add_parser(
        "mark",
        help="run the notebooks that students hand in, and tabulate their checks",
        description="This runs the students' code, which can do all that you can on this computer.",
    )
    mark.add_argument("folder", type=Path, metavar="DIR")
    mark.add_argument("--out", type=Path, required=True, metavar="FILE.csv")
    mark.add_argument(
        "--assignment", type=Path, metavar="FILE.ipynb", help="take the checks from your notebook"
    )
    mark.add_argument("--seconds", type=int, default=30, help="the time limit for an answer: 30")
    mark.add_argument("--jobs", type=int, help="notebooks at a time: one for each core")

    # Options that are not given stay unset, so that `sweep` alone holds the defaults.
    sweep = commands.add_parser(
        "sweep",
        help="compare the solvers over a grid; the same command resumes",
        description="By default this runs the paper's whole grid: about an hour on one core.",
        argument_default=argparse.SUPPRESS,
    )
    sweep.add_argument("--out", type=Path, required=True, metavar="FILE.csv")
    sweep.add_argument("--sizes", type=int, nargs="+", metavar="M", help="32 64 128 256 512")
    sweep.add_argument("--noise-var", type=float, nargs="+", metavar="VAR", help="0 0.1 1")
    sweep.add_argument("--trials", type=int, help="30; a larger number extends the file")
    sweep.add_argument(
        "--methods", nargs="+", help=f"{' '.join(COMPARED)}; choose from {' '.join(SOLVERS)}"
    )
    sweep.add_argument("--K", type=int, nargs="+", help="vertex masks: 3")
    sweep.add_argument("--c", type=float, nargs="+", help="density of A: 1")
    sweep.add_argument("--min-gap", type=float, help="0.15; 0 keeps the bad draws of A")
    sweep.add_argument("--seed", type=int, help="0")
    where = sweep.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=int, help="local processes: one for each core")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    return parser


def _sweep(options: dict[str, Any]) -> None:
    from .experiments.sweeps import RESUMES, sweep  # noqa: PLC0415  (it needs pandas)

    with contextlib.ExitStack() as stack:
        if address := options.pop("scheduler", None):
            try:
                from distributed import Client  # noqa: PLC0415
            except ImportError:
                # A bare `pip` may belong to another Python, since start.py activates nothing.
                python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
                advice = f"{python} -m pip install distributed"
                raise ValueError(f"--scheduler needs Dask: {advice}") from None
            logging.disable(logging.ERROR)  # Dask logs a traceback for what we report below
            stack.callback(logging.disable, logging.NOTSET)
            client = stack.enter_context(Client(address, timeout=15))
            options["executor"] = client.get_executor(pure=False)
        try:
            table = sweep(**options)
        except KeyboardInterrupt as error:
            sys.exit(" ".join(["\nStopped.", *getattr(error, "__notes__", [])]))
        except Exception as error:
            notes = [note for note in getattr(error, "__notes__", []) if RESUMES in note]
            if not notes:  # the sweep did not begin
                raise
            lost = address and (isinstance(error, CancelledError) or client.status != "running")
            cause = f"it lost the scheduler at {address}" if lost else repr(error)
            sys.exit(f"\nprlib sweep stopped: {cause}. {notes[0]}")
    varied = [name for name in ("K", "c") if name in table and table[name].nunique() > 1]
    summary = table.groupby(["method", "ensemble", *varied]).agg(
        solves=("error", "size"),
        successes=("success", "sum"),
        median_error=("error", "median"),
        median_seconds=("seconds", "median"),
    )
    print(summary.to_string(float_format="{:.2g}".format), f"\nWrote {options['out']}.")


def main(argv: Sequence[str] | None = None) -> None:
    parser = _parser()
    args, others = parser.parse_known_args(argv)
    if others and args.command != "lab":
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    options = {name: value for name, value in vars(args).items() if name != "command"}
    try:
        if args.command == "sweep":
            return _sweep(options)
        if args.command == "mark":
            from ._marking.marks import mark  # noqa: PLC0415  (it needs Jupyter)

            return print(mark(**options))
        print(copy_lessons(args.folder, not getattr(args, "no_solutions", False)), flush=True)
        if args.command == "lab":
            sys.exit(open_lab(args.folder, others))
    except (OSError, ValueError) as error:
        sys.exit(f"prlib {args.command}: {error}")
    except KeyboardInterrupt:
        sys.exit(f"\nprlib {args.command} was stopped.")
