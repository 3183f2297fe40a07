"""Shows what the tool writes to standard error while it runs."""

from __future__ import annotations

import shutil
import sys

MESSAGE_PREFIX = "rns: "

# The one message that does not end a run. The others become the text of an exception.
SLOW_MODEL_NOTICE = MESSAGE_PREFIX + "still waiting"


class Progress:
    """Keeps one line up to date on a terminal or in a notebook, and writes line after line anywhere else."""

    def __init__(self, is_shown: bool) -> None:
        self._is_shown = is_shown and sys.stderr is not None
        self._is_notebook = "ipykernel" in sys.modules
        self._overwrites = self._is_shown and (self._is_notebook or sys.stderr.isatty())
        self._width = 0
        self._has_failed = False

    def show(self, line: str) -> None:
        if not self._is_shown or self._has_failed:
            return
        if line.startswith(SLOW_MODEL_NOTICE):
            self.clear()
            self._write(line + "\n")
        elif line.startswith(MESSAGE_PREFIX):
            self._has_failed = True
        elif self._overwrites:
            self._overwrite(line)
        else:
            self._write(line + "\n")

    def clear(self) -> None:
        if self._width > 0:
            self._write("\r" + " " * self._width + "\r")
            self._width = 0

    def _overwrite(self, line: str) -> None:
        if not self._is_notebook:
            # A carriage return goes back only to the start of the last row of a line that has wrapped.
            line = line[: shutil.get_terminal_size().columns - 1]
        self._write("\r" + line.ljust(self._width))
        self._width = len(line)

    def _write(self, text: str) -> None:
        print(text, end="", file=sys.stderr, flush=True)
