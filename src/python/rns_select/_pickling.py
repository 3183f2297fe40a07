"""Saves a live function as a model file, which the tool's workers load and a later `resume` loads again."""

from __future__ import annotations

import base64
import functools
import io
import linecache
import os
import pickle
import random
import sys
import sysconfig
import threading
import warnings
from types import ModuleType
from typing import Any, Callable

import cloudpickle

from ._errors import InputError

MODEL_FILE = "rns_pickled_model.py"
MODEL_FUNCTION = "simulate"

# The file needs nothing from this package, so no later version of the package can make it unreadable.
MODEL_TEMPLATE = '''\
"""A function that rns_select pickled, in format 1. The run beside this folder needs it to resume."""

import base64
import linecache
import os
import pickle
import sys

if sys.version_info[:2] != {version!a}:
    raise RuntimeError("This function was pickled by Python %d.%d, and no other version can load it." % {version!a})
if os.path.isdir({directory!a}):
    os.chdir({directory!a})
sys.path[:0] = {path!a}
linecache.cache.update({sources!a})
{function} = pickle.loads(base64.b64decode({payload!a}))
'''

CACHED_FUNCTION = type(functools.lru_cache(maxsize=None)(len))
PICKLING_ERRORS = (pickle.PicklingError, TypeError, ValueError, AttributeError, RuntimeError)

# The modules that cloudpickle copies are listed in a global of its own.
_registry_lock = threading.Lock()


class ModelPickler(cloudpickle.CloudPickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        # `from random import gauss` and SciPy's distributions hold a global generator. A copy of it would never be
        # seeded, and would give every worker the same numbers.
        for module, name in ((random, "_inst"), (sys.modules.get("numpy.random.mtrand"), "_rand")):
            if hasattr(module, name) and value is getattr(module, name):
                return getattr, (module, name)

        if _is_generator(value):
            warnings.warn(
                "The model uses a random generator that was made outside it. Every worker gets a copy that gives the "
                "same numbers, which voids the guarantee unless the model seeds it. Make it inside, from `seed`."
            )

        # A cached function is otherwise pickled by its name, which a worker cannot look up in a notebook.
        if isinstance(value, CACHED_FUNCTION) and _is_copied(value.__module__):
            cached: Any = value
            return (
                lambda function, options: functools.lru_cache(**options)(function),
                (cached.__wrapped__, cached.cache_parameters()),
            )
        return super().reducer_override(value)


def to_model_source(function: Callable[..., object]) -> str:
    payload = _pickle(function)
    return MODEL_TEMPLATE.format(
        version=tuple(sys.version_info[:2]),
        directory=os.getcwd(),
        path=[os.path.abspath(entry) for entry in sys.path],
        sources=_cell_sources(payload),
        function=MODEL_FUNCTION,
        payload=base64.b64encode(payload),
    )


def _pickle(function: Callable[..., object]) -> bytes:
    """Copies the user's own modules too if it can, so that the run gets them as they are now, not as on disk later."""
    try:
        return _dump(function, _own_modules())
    except PICKLING_ERRORS as error:
        obstacle = error
    try:
        payload = _dump(function, [])
    except PICKLING_ERRORS as error:
        raise InputError(
            f"The model cannot be sent to the workers: {error}. Make that object inside the function, "
            'or put the function in a file and pass "file.py:function".'
        ) from error
    warnings.warn(
        f"The model's modules cannot be copied ({obstacle}), so the workers import them from their files. "
        "They will not see changes made in memory, and `resume` will not notice an edit."
    )
    return payload


def _dump(function: Callable[..., object], copied: list[ModuleType]) -> bytes:
    with _registry_lock, io.BytesIO() as buffer:
        registered = cloudpickle.cloudpickle.list_registry_pickle_by_value()
        added = [module for module in copied if module.__name__ not in registered]
        try:
            for module in added:
                cloudpickle.register_pickle_by_value(module)
            ModelPickler(buffer).dump(function)
        finally:
            for module in added:
                cloudpickle.unregister_pickle_by_value(module)
        return buffer.getvalue()


def _is_generator(value: object) -> bool:
    numpy_random = sys.modules.get("numpy.random")
    if numpy_random is not None and isinstance(value, (numpy_random.Generator, numpy_random.RandomState)):
        return True
    return isinstance(value, random.Random)


def _is_copied(module_name: str) -> bool:
    return module_name == "__main__" or module_name in cloudpickle.cloudpickle.list_registry_pickle_by_value()


def _own_modules() -> list[ModuleType]:
    """The loaded source files that are in no package and were not installed.

    They include `__mp_main__`, as the main script is called in a process that `multiprocessing` has spawned.
    """
    standard_library = os.path.join(sysconfig.get_path("stdlib"), "")
    own = []
    for name, module in list(sys.modules.items()):
        if type(module) is not ModuleType or "." in name or vars(module).get("__name__") != name:
            continue
        file = vars(module).get("__file__") or ""
        is_installed = file.startswith(standard_library) or "site-packages" in file or "dist-packages" in file
        if file.endswith(".py") and "__path__" not in vars(module) and not is_installed:
            own.append(module)
    return own


def _cell_sources(payload: bytes) -> dict[str, object]:
    """The notebook cells that the pickled code comes from. They are in no file, and a traceback quotes their lines."""
    sources: dict[str, object] = {}
    for name in list(linecache.cache):
        if not os.path.exists(name) and os.fsencode(name) in payload:
            lines = linecache.getlines(name)

            # An entry with a time of modification would be dropped as soon as its file was found missing.
            sources[name] = (sum(map(len, lines)), None, lines, name)
    return sources
