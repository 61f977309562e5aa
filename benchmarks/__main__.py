"""Run one benchmark: python start.py bench NAME [its arguments]

The names are speed, accuracy, classroom, stress, studies and files.
"""

import runpy
import sys

NAMES = ("speed", "accuracy", "classroom", "stress", "studies", "files")

if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in NAMES:
        sys.exit(__doc__)
    runpy.run_module(f"benchmarks.{sys.argv.pop(1)}", run_name="__main__", alter_sys=True)
