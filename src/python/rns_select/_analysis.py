"""Analyses results that already exist."""

from __future__ import annotations

import csv
import json
import os
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Mapping

from ._errors import InputError
from ._results import Answer, read_answer, read_record
from ._tool import run_tool, to_flags
from ._values import is_data_frame, is_list


@dataclass(frozen=True)
class Interval:
    """`lower` and `upper` bound a system's true mean minus the best of the others'. An unbounded side is None."""

    name: str
    n: int
    estimate: float | None
    sd: float | None
    lower: float | None
    upper: float | None
    possible_best: bool
    more_replications: int | None


@dataclass(frozen=True, repr=False)
class Analysis(Answer):
    """`selected` holds the leader, whether or not the data settle the question: `guarantee.met` says if they do."""

    possible_best: list[str]
    intervals: list[Interval]
    more_replications: int | None
    fresh_replications: int | None
    missing: int
    paired: bool
    _page: str

    def systems(self) -> list[dict[str, Any]]:
        """A row for each system, with the fields of its interval."""
        return [asdict(interval) for interval in self.intervals]

    def report(self) -> str:
        return self._page


def analyze(data: Any, *, goal: str, **options: Any) -> Analysis:
    """Says which system leads, which others could still be the best, and how large a fresh sample would settle it.

    Args:
        data: The path of a CSV, TSV or xlsx table; a DataFrame; a list of dicts, one for each row; or a dict from
            each system's name to its values.
        goal: "maximize" or "minimize".
        options: The flags of `rns analyze`, such as `system="ward"`, `delta=0.1` or `paired=True`. A list repeats
            a flag, and a dict repeats it as `key=value`, as in `where={"year": 2024}`.

    Raises:
        InputError: The table or an option is wrong.
    """
    with tempfile.TemporaryDirectory(prefix="rns-") as folder:
        table = Path(folder, "data.csv")
        if isinstance(data, (str, os.PathLike)):
            path = os.path.abspath(data)
        else:
            path = str(table)
            _write_table(data, table)
            options.setdefault("header", True)
        if isinstance(options.get("header"), bool):
            options["header"] = "yes" if options["header"] else "no"
        page = Path(options.pop("report", None) or Path(folder, "report.html"))
        command = ["analyze", path, *to_flags({"goal": goal, **_spread_mappings(options)})]

        # One call of the tool prints either the document or the summary.
        document = run_tool([*command, "--json"])
        document.check(table)
        summary = run_tool([*command, f"--report={page}"])
        summary.check(table)

        raw = json.loads(document.output)
        return read_answer(
            Analysis,
            raw,
            summary=f"{document.errors}\n\n{summary.output}".strip(),
            intervals=[read_record(Interval, interval) for interval in raw["intervals"]],
            _page=page.read_text(encoding="utf-8"),
        )


def _spread_mappings(options: Mapping[str, Any]) -> dict[str, Any]:
    spread = dict(options)
    for name, option in options.items():
        if isinstance(option, Mapping):
            spread[name] = [f"{key}={value}" for key, values in option.items() for value in _as_list(values)]
    return spread


def _as_list(value: Any) -> list[Any]:
    return list(value) if is_list(value) else [value]


def _write_table(data: Any, file: Path) -> None:
    if is_data_frame(data):
        has_labels = data.index.inferred_type == "string" or any(level is not None for level in data.index.names)
        data.to_csv(file, index=has_labels, encoding="utf-8")
        return

    if isinstance(data, Mapping):
        rows = [
            {"system": system, "replication": replication, "value": value}
            for system, values in data.items()
            for replication, value in enumerate(_as_list(values))
        ]
    else:
        rows = _as_list(data)
    if not all(isinstance(row, Mapping) for row in rows):
        raise InputError("The data must be a path, a DataFrame, a list of dicts, or a dict of each system's values.")
    with file.open("w", encoding="utf-8", newline="") as text:
        writer = csv.DictWriter(text, list(dict.fromkeys(column for row in rows for column in row)))
        writer.writeheader()
        writer.writerows(rows)
