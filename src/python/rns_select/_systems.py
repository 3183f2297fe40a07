"""Turns the `systems` argument into the experiment's key."""

from __future__ import annotations

import json
import os
from typing import Any, Mapping, Sequence

from ._values import is_data_frame, is_list, to_json

NAME_COLUMNS = ("name", "system")


def to_systems(systems: Any) -> object:
    if is_data_frame(systems):
        return _to_table(_rows_of(systems))
    if isinstance(systems, (str, os.PathLike)):
        return {"csv": os.path.abspath(systems)}
    if isinstance(systems, Mapping) and "csv" in systems:
        return {**systems, "csv": os.path.abspath(systems["csv"])}
    if not is_list(systems):
        return systems

    entries = list(systems)
    if entries and all(isinstance(entry, Mapping) and "name" not in entry for entry in entries):
        return _to_table(entries)
    return entries


def _rows_of(frame: Any) -> list[dict[str, Any]]:
    """A named index counts as columns, and one of text gives the names. An empty cell leaves its parameter out."""
    if any(level is not None for level in frame.index.names):
        frame = frame.reset_index()
    elif frame.index.inferred_type == "string" and "name" not in frame.columns:
        frame = frame.rename_axis("name").reset_index()
    cells = frame.astype(object).where(frame.notna(), None)
    return [{str(column): cell for column, cell in row.items()} for row in cells.to_dict("records")]


def _to_table(entries: Sequence[Mapping[str, Any]]) -> dict[str, object]:
    """An inline table, whose first column holds the names."""
    rows = json.loads(to_json(entries))
    keys = list(dict.fromkeys(key for row in rows for key in row))
    name_column = next((column for column in NAME_COLUMNS if column in keys), None)
    if name_column is None:
        names = [_name_by_values(row) for row in rows]
    else:
        keys.remove(name_column)
        names = [row.get(name_column) for row in rows]
    return {"columns": ["name", *keys], "rows": [[name, *map(row.get, keys)] for name, row in zip(names, rows)]}


def _name_by_values(row: Mapping[str, object]) -> str:
    """A name such as `nurses=2,rule=fifo`, as a grid gives."""
    return ",".join(f"{key}={_format(value)}" for key, value in row.items() if value is not None)


def _format(value: object) -> str:
    if isinstance(value, str):
        return value

    # One empty cell makes pandas hold a column of whole numbers as floats, which must not rename the other systems.
    return to_json(value).removesuffix(".0")
