"""Starts and resumes runs."""

from __future__ import annotations

import contextlib
import itertools
import os
import re
import sys
import tempfile
from pathlib import Path
from typing import Any, Callable, Iterator, Mapping, Union

from ._errors import InputError, Interrupted
from ._pickling import MODEL_FILE, MODEL_FUNCTION, to_model_source
from ._results import Result, read_result
from ._systems import to_systems
from ._tool import Outcome, run_tool, to_flags
from ._values import to_json

Model = Union[Callable[[Any, int], object], str, Mapping[str, Any]]

EXPERIMENT_FILE = "experiment.json"
MODEL_FOLDER_SUFFIX = ".model"
MAX_NAME_LENGTH = 40

# These keyword arguments belong under the experiment's `model` key.
MODEL_OPTIONS = ("timeout", "retries", "deterministic")

# These kinds of model have no files on this machine, and so no `directory`.
FILELESS_MODELS = ("builtin", "installed")


def select(
    model: Model,
    systems: Any = None,
    *,
    goal: str | None = None,
    delta: float | None = None,
    workers: int | None = None,
    out: str | os.PathLike[str] | None = None,
    server: str | None = None,
    progress: bool = True,
    **keys: Any,
) -> Result:
    """Simulates the systems until the best is known, or until `budget` or `time_limit` runs out.

    Args:
        model: A function of `(params, seed)` that returns a number or a mapping of them; or "file.py:function"; or
            a dict, as under an experiment's `model` key.
        systems: As under an experiment's `systems` key, such as `{"grid": {"nurses": [2, 3]}}`; or a list of dicts,
            a DataFrame, or the path of a table.
        goal: "maximize" or "minimize".
        delta: The smallest difference that matters.
        workers: Replications at once, by default the number of cores. It never changes the result.
        out: The run directory, which must be new or empty. By default it is the first free `runs/NAME-N`.
        server: The URL of a cluster, for a built-in model or one that is installed there.
        progress: Whether to show progress on standard error.
        keys: Any other key of an experiment, such as `output`, `seed`, `confidence`, `budget` or `crn`, and the
            model's `timeout`, `retries` and `deterministic`.

    Raises:
        InputError: The experiment is wrong.
        ModelError: A replication failed.
        Interrupted: Ctrl-C was pressed.
    """
    given = {"goal": goal, "delta": delta, "systems": to_systems(systems), **keys}
    experiment = {key: value for key, value in given.items() if value is not None}
    experiment.setdefault("name", _name_of(model))
    options = {key: experiment.pop(key) for key in MODEL_OPTIONS if key in experiment}
    if server is not None and not isinstance(model, Mapping):
        raise InputError('A function runs on this machine only. With `server`, pass a model such as {"installed": …}.')

    with _claim_directory(out, str(experiment["name"])) as directory, tempfile.TemporaryDirectory() as folder:
        experiment["model"] = {**_to_model_key(model, directory), **options}
        file = Path(folder, EXPERIMENT_FILE)
        file.write_text(to_json(experiment), encoding="utf-8")
        flags = to_flags({"out": directory, "workers": workers, "server": server})
        return _to_result(run_tool(["run", str(file), *flags], progress), directory, file)


def resume(run: Result | str | os.PathLike[str], *, progress: bool = True, **options: Any) -> Result:
    """Continues a run, and ends with the result that it would have had without the break.

    Args:
        run: An earlier result, or a run directory.
        progress: Whether to show progress on standard error.
        options: The flags of `rns resume`, such as a smaller `delta`, a larger `budget`, `time_limit` or `workers`.
    """
    directory = run.directory if isinstance(run, Result) else Path(os.path.abspath(run))
    return _to_result(run_tool(["resume", str(directory), *to_flags(options)], progress), directory)


def _to_result(outcome: Outcome, directory: Path, own_file: Path | None = None) -> Result:
    if outcome.was_interrupted and (directory / EXPERIMENT_FILE).exists():
        result = read_result(directory, outcome.output) if outcome.output else None
        raise Interrupted(f"Finished work is kept. To go on: rns_select.resume({str(directory)!r})", result)
    outcome.check(own_file)
    return read_result(directory, outcome.output)


def _name_of(model: Model) -> str:
    name = model.rpartition(":")[2] if isinstance(model, str) else getattr(model, "__name__", "")
    return name if name.isidentifier() else "experiment"


def _to_model_key(model: Model, directory: Path) -> dict[str, Any]:
    if callable(model):
        folder = _model_folder(directory)
        (folder / MODEL_FILE).write_text(to_model_source(model), encoding="ascii")
        key: dict[str, Any] = {"python": f"{MODEL_FILE}:{MODEL_FUNCTION}", "directory": folder}
    elif isinstance(model, str):
        key = {"python": model}
    elif isinstance(model, Mapping):
        key = dict(model)
    else:
        raise InputError(f'The model must be a function of (params, seed), "file.py:function" or a dict: {model!r}')

    if "python" in key:
        key.setdefault("interpreter", [sys.executable])
    if not any(kind in key for kind in FILELESS_MODELS):
        key["directory"] = os.path.abspath(key.get("directory", "."))
    return key


def _model_folder(directory: Path) -> Path:
    """Where a run's pickled function is kept. The run directory itself must be empty when the tool starts."""
    return directory.with_name(directory.name + MODEL_FOLDER_SUFFIX)


@contextlib.contextmanager
def _claim_directory(out: str | os.PathLike[str] | None, name: str) -> Iterator[Path]:
    """Chooses the run directory, and makes its model folder, which is removed again if no run comes to need it."""
    try:
        directory = _claim_numbered(name) if out is None else _claim_given(Path(os.path.abspath(out)))
    except OSError as error:
        raise InputError(f"Cannot create the run directory: {error}") from None
    folder = _model_folder(directory)
    try:
        yield directory
    finally:
        if not (directory / EXPERIMENT_FILE).exists():
            (folder / MODEL_FILE).unlink(missing_ok=True)
        with contextlib.suppress(OSError):
            folder.rmdir()


def _claim_given(directory: Path) -> Path:
    # This is checked before the tool checks it, as the function of an earlier run must not be overwritten.
    if directory.exists() and any(directory.iterdir()):
        raise InputError(f"{directory} is not empty. Pass another `out`, or continue the run there with `resume`.")
    _model_folder(directory).mkdir(parents=True, exist_ok=True)
    return directory


def _claim_numbered(name: str) -> Path:
    """Only one process can make a folder, so runs that start together get different numbers."""
    runs = Path.cwd() / "runs"
    runs.mkdir(exist_ok=True)
    word = re.sub(r"[^\w-]+", "-", name)[:MAX_NAME_LENGTH]
    numbers = itertools.count(1)
    while True:
        directory = runs / f"{word}-{next(numbers)}"
        if directory.exists():
            continue
        with contextlib.suppress(FileExistsError):
            _model_folder(directory).mkdir()
            return directory
