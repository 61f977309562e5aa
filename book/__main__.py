"""The commands behind `python start.py site` and `python start.py handouts`."""

import argparse
import os
import sys
from collections.abc import Sequence

from . import LESSONS, ROOT, BookError, numbered
from .edition import Edition
from .handouts import print_handouts
from .site import build_site


def main(argv: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python start.py")
    commands = parser.add_subparsers(dest="command", required=True)
    site = commands.add_parser("site", description="Build the web book into _site.")
    site.add_argument(
        "--repository", default="", metavar="OWNER/NAME", help="on GitHub; adds buttons for Binder"
    )
    site.add_argument(
        "--branch", default="HEAD", help="for Binder; by default the repository's own"
    )
    site.add_argument("--no-solutions", action="store_true", help="publish no solution")
    handouts = commands.add_parser("handouts", description="Print the lessons into handouts.")
    handouts.add_argument("--paper", choices=["A4", "Letter"], default="A4")
    for command, verb in ((site, "give working controls to"), (handouts, "print")):
        about = f"{verb} only these lessons, such as 03 04"
        command.add_argument("lessons", nargs="*", type=numbered, metavar="NUMBER", help=about)
    args = parser.parse_args(argv)
    lessons = sorted({path for found in args.lessons for path in found}) or LESSONS
    os.environ |= {"MPLBACKEND": "agg", "TQDM_DISABLE": "1"}  # no windows, and no progress bars
    try:
        if args.command == "handouts":
            return print_handouts(ROOT / "handouts", lessons, args.paper)
        edition = Edition(args.repository, args.branch, solutions=not args.no_solutions)
        build_site(ROOT / "_site", lessons, edition)
        size = sum(file.stat().st_size for file in (ROOT / "_site").rglob("*")) / 1e6
        print(f"Wrote _site, {size:.0f} MB. Open _site/index.html, or copy _site to a web server.")
    except (BookError, OSError) as error:
        sys.exit(f"{args.command}: {error}")


if __name__ == "__main__":
    main()
