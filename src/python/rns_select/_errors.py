"""The exceptions that the package raises."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Result


class RnsError(Exception):
    """RnS could not give an answer."""


class InputError(RnsError, ValueError):
    """The experiment, the table or an argument is wrong. The message lists every problem."""


class ModelError(RnsError):
    """A replication failed. The message names it, and holds the model's traceback."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a run, which `resume` can continue.

    `result` is what was known by then, or None if the run was stopped before it could say.
    """

    def __init__(self, message: str, result: Result | None = None) -> None:
        super().__init__(message)
        self.result = result
