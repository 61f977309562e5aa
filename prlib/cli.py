"""The `prlib` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from . import __version__
from ._lessons import copy_lessons, open_lab


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("prlib", description="A notebook course on phase retrieval.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)

    lessons = commands.add_parser("lessons", help="copy the notebooks; never overwrites a file")
    lessons.add_argument("folder", type=Path, metavar="DIR")

    lab = commands.add_parser(
        "lab",
        help="copy the notebooks and open the first in JupyterLab",
        epilog="Other options, after DIR, go to JupyterLab: prlib lab DIR --port 9999",
    )
    lab.add_argument("folder", type=Path, metavar="DIR", nargs="?", default="prlib-lessons")
    return parser


def main(argv: Sequence[str] | None = None) -> None:
    parser = _parser()
    args, others = parser.parse_known_args(argv)
    if others and args.command != "lab":
        parser.error(f"unrecognized arguments: {' '.join(others)}")
    try:
        print(copy_lessons(args.folder), flush=True)
        if args.command == "lab":
            sys.exit(open_lab(args.folder, others))
    except (OSError, ValueError) as error:
        sys.exit(f"prlib {args.command}: {error}")
