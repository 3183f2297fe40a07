"""Serves a Python function to RnS as a long-lived JSON-lines command.

RnS embeds this file and starts it as `INTERPRETER _worker.py FILE FUNCTION`. It may use nothing but the standard
library, because a model needs no installed package.
"""

from __future__ import annotations

import importlib.machinery
import importlib.util
import io
import json
import os
import random
import reprlib
import sys
import traceback
from types import ModuleType
from typing import Any, BinaryIO, Callable, Sequence

Model = Callable[[Any, int], object]

STDIN = 0
STDOUT = 1
STDERR = 2
NUMPY_RANDOM = "numpy.random"

# RnS shows this many of the last lines of standard error when a model fails.
LINES_SHOWN = 20

# A model's own seed is below 2**31, so adding this gives a 32-bit seed that no model is passed.
NUMPY_SEED_OFFSET = 2**31


class GlobalGenerators:
    """Seeds `random` and `numpy.random`, each differently from a generator that the model makes from its own seed.

    It is also an import hook. NumPy may first be imported in the middle of a replication, and NumPy 2 imports its
    `random` only on first use, so that module is seeded as soon as it has loaded.
    """

    def __init__(self) -> None:
        self._numpy_seed = NUMPY_SEED_OFFSET

    def seed(self, seed53: int, seed31: int) -> None:
        random.seed(seed53)
        self._numpy_seed = seed31 + NUMPY_SEED_OFFSET
        numpy_random = sys.modules.get(NUMPY_RANDOM)
        if numpy_random is not None:
            numpy_random.seed(self._numpy_seed)

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> importlib.machinery.ModuleSpec | None:
        if name != NUMPY_RANDOM:
            return None
        spec = importlib.machinery.PathFinder.find_spec(name, path, target)
        if spec is None or spec.loader is None:
            return None
        execute = spec.loader.exec_module

        def execute_and_seed(module: ModuleType) -> None:
            execute(module)
            module.seed(self._numpy_seed)

        setattr(spec.loader, "exec_module", execute_and_seed)
        return spec


def take_standard_streams() -> tuple[BinaryIO, BinaryIO]:
    """Moves the protocol to private descriptors, which C extensions and child processes do not know.

    From then on standard input is empty, and standard output goes to standard error.
    """
    requests = os.fdopen(os.dup(STDIN), "rb")
    answers = os.fdopen(os.dup(STDOUT), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), STDIN)
    os.dup2(STDERR, STDOUT)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", line_buffering=True)

    # The interpreter's start-up files may have printed half a line.
    answers.write(b"\n")
    return requests, answers


def load_model(file: str, function: str) -> Model:
    """Imports the file much as `python FILE` would run it, but not under the name `__main__`."""
    path = os.path.abspath(file)
    own_folder = os.path.dirname(os.path.realpath(sys.argv[0]))
    if sys.path and os.path.realpath(sys.path[0]) == own_folder:
        del sys.path[0]
    sys.path.insert(0, os.path.dirname(path))
    sys.argv = [file]

    name = os.path.splitext(os.path.basename(path))[0]
    if name in sys.modules:
        name = "_rns_model"
    module = ModuleType(name)
    module.__file__ = path
    sys.modules[name] = module

    # Cached bytecode is passed over, as it can outlive an edit made within the same second.
    with open(path, "rb") as source:
        code = compile(source.read(), path, "exec", dont_inherit=True)
    exec(code, vars(module))

    model: Model | None = getattr(module, function, None)
    if not callable(model):
        raise LookupError(f"{file} has no function named '{function}'.")
    return model


def to_number(value: Any) -> float | str:
    """The value as a number, or else a short description of it, which RnS shows if it needs that output."""
    # `float` would parse text, and would drop the imaginary part of NumPy's complex numbers.
    numpy_kind = getattr(getattr(value, "dtype", None), "kind", None)
    if isinstance(value, (str, bytes)) or numpy_kind in ("c", "S", "U"):
        return reprlib.repr(value)
    try:
        # Newer versions of NumPy and pandas refuse to convert a container, even one that holds a single number.
        if getattr(value, "ndim", 0) > 0 and value.size == 1:
            return to_number(value.squeeze())
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return reprlib.repr(value)


def to_answer(returned: Any) -> dict[str, object]:
    if hasattr(returned, "_asdict"):
        returned = returned._asdict()
    if hasattr(returned, "items"):
        return {"outputs": {str(name): to_number(value) for name, value in returned.items()}}
    return {"value": to_number(returned)}


def is_library(file: str) -> bool:
    is_standard = file.startswith((os.path.dirname(os.__file__) + os.sep, "<frozen "))
    return is_standard or "site-packages" in file or "dist-packages" in file or file.endswith((".pyx", ".pxi"))


def format_traceback(error: BaseException) -> str:
    """The traceback less this file's frames. A long one also loses those of libraries, to keep the model's in view."""
    frames = error.__traceback__
    while frames is not None and frames.tb_frame.f_globals is globals():
        frames = frames.tb_next
    trace = traceback.TracebackException(type(error), error, frames)
    text = "".join(trace.format())
    if text.count("\n") <= LINES_SHOWN:
        return text

    link: traceback.TracebackException | None = trace
    while link is not None:
        link.stack[:] = [frame for frame in link.stack if not is_library(frame.filename)]
        link = link.__cause__ or link.__context__
    return "".join(trace.format()) + "(Frames inside libraries are left out.)\n"


def report_error(error: BaseException) -> dict[str, object]:
    """Prints the traceback where RnS looks for it, and returns the answer for a failure."""
    # The model may have replaced `sys.stderr`.
    with open(STDERR, "w", encoding="utf-8", errors="backslashreplace", closefd=False) as errors:
        errors.write(format_traceback(error))
    summary = traceback.format_exception_only(type(error), error)[-1].strip()
    return {"error": summary.encode("utf-8", "backslashreplace").decode("utf-8")}


def serve(file: str, function: str) -> None:
    requests, answers = take_standard_streams()
    generators = GlobalGenerators()
    sys.meta_path.insert(0, generators)

    # What a model draws while it is imported must be the same in every process.
    generators.seed(0, 0)
    model = None
    for line in requests:
        request = json.loads(line.decode("utf-8"))
        try:
            if model is None:
                model = load_model(file, function)
            generators.seed(request["seed"], request["seed31"])

            # The model gets the shorter seed, as `numpy.random.seed` refuses more than 32 bits.
            answer = to_answer(model(request["params"], request["seed31"]))
        except (Exception, SystemExit) as error:
            answer = report_error(error)
        answer["id"] = request["id"]
        answers.write(json.dumps(answer).encode("ascii") + b"\n")
        answers.flush()


if __name__ == "__main__":
    serve(*sys.argv[1:])
