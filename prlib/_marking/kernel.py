"""Running a notebook's steps with nbclient, so that one that never ends costs only itself."""

import contextlib
import logging
import os
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat.v4 import new_code_cell, new_notebook

from .hand_ins import Step, code_cells, steps_for

_EXAMINER = f"from {__package__} import examiner\nexaminer"
# Several kernels run side by side, and none has a screen.
_SETTINGS = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MPLBACKEND": "agg"}
_SILENT = logging.Logger("marking", logging.CRITICAL)  # the table reports what nbclient would log


@contextlib.contextmanager
def new_client(**options: Any) -> Iterator[NotebookClient]:
    """A client whose kernel will run this very Python, in an empty folder of its own."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        client = NotebookClient(resources={"metadata": {"path": folder}}, **options)
        manager = client.create_kernel_manager()
        manager.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
        if sys.platform != "win32":  # kernels that start side by side can race for a TCP port
            manager.transport, manager.ip = "ipc", str(Path(folder, "kernel"))
        yield client


class Examination:
    """What is known of one notebook. It outlasts a kernel that hangs or dies."""

    def __init__(self, notebook: Path, checks: list[str], added_checks: str, seconds: int) -> None:
        self.passed: set[str] = set()
        self._checks = checks
        self._added_checks = added_checks
        self._seconds = seconds
        self._notes: dict[str, str] = {}  # by the name of a check, or "" for the other code
        self._abandoned: set[Step] = set()
        self._steps: list[Step] = []
        with self._noting_failure():
            self._steps = steps_for(code_cells(notebook), checks)

    def run(self) -> None:
        with self._noting_failure():
            while self._steps and not self._run_in_new_kernel():
                pass  # each round has abandoned one more step

    @property
    def note(self) -> str:
        notes = [f"{name}: {self._notes[name]}" for name in self._checks if self._notes.get(name)]
        return " ".join(" ".join([self._notes.get("", ""), *notes]).split())

    @contextlib.contextmanager
    def _noting_failure(self) -> Iterator[None]:
        """Whatever is wrong with one file, the others are to get their marks."""
        try:
            yield
        except Exception as error:
            self._notes[""] = f"This file could not be marked: {error}"

    def _run_in_new_kernel(self) -> bool:
        """Whether the kernel reached the end. An interrupt could be caught, so we kill it."""
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        notebook = new_notebook(cells=[new_code_cell()])
        with (
            new_client(nb=notebook, shutdown_kernel="immediate", log=_SILENT) as client,
            client.setup_kernel(env=os.environ | _SETTINGS, **quiet),
        ):
            client.execute_cell(new_code_cell(f"{_EXAMINER}.prepare({self._added_checks!r})"), 0)
            client.timeout, client.allow_errors = self._seconds, True
            for step in self._steps:
                if self.passed.issuperset(self._checks):
                    break
                if step in self._abandoned or (step.is_check and step.code in self.passed):
                    continue
                code = f"{_EXAMINER}.examine({step.code!r})" if step.is_check else step.code
                try:
                    self._record(step, client.execute_cell(new_code_cell(code), 0).outputs)
                except (CellTimeoutError, DeadKernelError) as error:
                    late = isinstance(error, CellTimeoutError)
                    self._note(step, f"ran for over {self._seconds} s" if late else "ended Python")
                    self._abandoned.add(step)
                    return False
        return True

    def _record(self, step: Step, outputs: list[Any]) -> None:
        for output in outputs:
            if output.output_type == "error":
                self._note(step, f"raised {output.ename}: {textwrap.shorten(output.evalue, 100)}")
            elif step.is_check and (verdict := output.get("data", {}).get("application/json")):
                if verdict["passed"]:
                    self.passed.add(step.code)
                if verdict["passed"] or step.code not in self._notes:
                    self._notes[step.code] = verdict["note"]

    def _note(self, step: Step, event: str) -> None:
        if step.is_check:
            self._notes[step.code] = f"It {event}."
        else:  # later errors mostly follow from the first
            self._notes.setdefault("", f"The code `{textwrap.shorten(step.code, 50)}` {event}.")
