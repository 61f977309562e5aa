"""Run one benchmark: python start.py bench NAME [its arguments]

The names are speed, classroom, stress, studies and files.
"""

import runpy
import sys

if __name__ == "__main__":
    if sys.argv[1:2] not in (["speed"], ["classroom"], ["stress"], ["studies"], ["files"]):
        sys.exit(__doc__)
    runpy.run_module(f"benchmarks.{sys.argv.pop(1)}", run_name="__main__", alter_sys=True)
