"""Check that every package is pinned, and has a wheel, on each supported system and Python.

    python start.py wheels

It needs a network, and installs nothing for the other systems.
"""

import os
import subprocess
import sys

from start import ROOT, VERSIONS, find_uv

# The oldest systems that docs/install.md promises.
MACOS = "12.0"
SYSTEMS = {
    "Windows": "x86_64-pc-windows-msvc",
    "macOS, Apple silicon": "aarch64-apple-darwin",
    "macOS, Intel": "x86_64-apple-darwin",
    "Linux, x86-64": "x86_64-manylinux_2_28",
    "Linux, ARM": "aarch64-manylinux_2_28",
}


def fault(uv: str, system: str, version: str) -> str:
    """Why the pins cannot be installed from wheels there, or nothing if they can."""
    command = [uv, "pip", "compile", "pyproject.toml", "--all-extras", "-c", "constraints.txt"]
    command += ["--only-binary", ":all:", "--python-platform", system, "--python-version", version]
    command += ["--no-header", "--no-annotate", "--no-python-downloads", "--color", "never"]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": MACOS}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, encoding="utf-8")
    if done.returncode:
        return done.stderr.strip() or f"uv ended with status {done.returncode}"
    # uv may avoid a pin that has no wheel by way of packages that are not pinned at all.
    pins = (ROOT / "constraints.txt").read_text(encoding="utf-8").split()
    loose = [package for package in done.stdout.split() if package not in pins]
    return f"not pinned: {' '.join(loose)}" if loose else ""


if __name__ == "__main__":
    uv, failures = find_uv(), 0
    for name, system in SYSTEMS.items():
        for version in VERSIONS:
            reason = fault(uv, system, version)
            failures += bool(reason)
            print(f"{name}, Python {version}: {reason or 'ok'}", flush=True)
    if failures:
        sys.exit(f"The pins fail in {failures} of {len(SYSTEMS) * len(VERSIONS)} cases.")
