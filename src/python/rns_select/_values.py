"""Turns the values that Python users have, from NumPy and pandas too, into those that the tool reads."""

from __future__ import annotations

import datetime
import json
import numbers
import os
import sys
from typing import Any, Iterable, Mapping

from ._errors import InputError


def is_list(value: object) -> bool:
    if isinstance(value, (str, bytes, Mapping)):
        return False
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


def is_data_frame(value: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame)


def to_json(value: object) -> str:
    try:
        return json.dumps(value, default=_simplify, allow_nan=False, ensure_ascii=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"An argument cannot be passed to RnS: {error}") from None


def _simplify(value: Any) -> object:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    if isinstance(value, Mapping):
        return dict(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, numbers.Real):
        return float(value)
    if is_list(value):
        return list(value)
    raise TypeError(f"{value!r} is not a number, text, a bool, a list or a dict.")
