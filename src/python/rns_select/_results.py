"""The tool's results as typed objects. A field that this version does not know is still in `raw`."""

from __future__ import annotations

import abc
import csv
import html
import io
import json
import re
import tempfile
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, Mapping, TypeVar

from ._errors import RnsError
from ._tool import run_tool

Record = TypeVar("Record")

RESULT_FILE = "result.json"
SYSTEMS_FILE = "systems.csv"
JSON_LITERAL = re.compile(r"true|false|-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?")

# The tool writes an apostrophe before text that a spreadsheet could take for a formula.
FORMULA_GUARD = re.compile(r"\A'(?='*(?:[\t\r]|\s*[-=+@＝＋－＠]))")


def read_record(kind: type[Record], document: Mapping[str, Any], **converted: object) -> Record:
    """Makes a dataclass from the JSON fields of the same names. The tool leaves out a field that has no value."""
    known: Any = kind
    values = {field.name: document.get(field.name) for field in fields(known)}
    return kind(**{**values, **converted})


@dataclass(frozen=True)
class Estimate:
    """A system, and what its `n` replications say of it. The best of many estimates tends to run high."""

    name: str
    params: dict[str, Any]
    n: int
    estimate: float | None
    sd: float | None


@dataclass(frozen=True)
class Unseen:
    """An event rarer than `chance` may not have shown. At that chance it would need this `size` to matter."""

    chance: float
    size: float | None


@dataclass(frozen=True)
class Guarantee:
    """The promise, which holds only if `met` is true. `withdrawn` says why the data void it, if they do."""

    kind: str
    met: bool
    confidence: float | None
    delta: float | None
    certified_gap: float | None
    assumes: str | None
    unseen: Unseen | None
    withdrawn: str | None


@dataclass(frozen=True)
class Timing:
    seconds: float
    simulation_seconds: float
    simulated: int


@dataclass(frozen=True, repr=False)
class Answer(abc.ABC):
    """What a run and an analysis both give. It prints as `summary`, which is the tool's own text."""

    status: str
    procedure: str
    goal: str
    measure: Any
    selected: list[Estimate]
    rivals: list[Estimate]
    guarantee: Guarantee
    warnings: list[str]
    system_count: int
    replication_count: int
    summary: str
    raw: dict[str, Any]

    @abc.abstractmethod
    def systems(self) -> list[dict[str, Any]]:
        """A row for each system, as `pandas.DataFrame` takes them."""

    @abc.abstractmethod
    def report(self) -> str:
        """The decision and its charts as one HTML page."""

    def to_pandas(self) -> Any:
        """`systems()` as a DataFrame that is indexed by name. It needs pandas."""
        import pandas

        return pandas.DataFrame(self.systems()).set_index("name")

    def __repr__(self) -> str:
        return self.summary

    def _repr_html_(self) -> str:
        text = f"<pre>{html.escape(self.summary)}</pre>"
        try:
            page = html.escape(self.report())
        except RnsError as error:
            return f"{text}<p>{html.escape(str(error))}</p>"

        # The frame keeps the page's styles out of the notebook. A viewer that drops frames still shows the text.
        style = "width: 100%; height: 40em; border: 0"
        return f'{text}<iframe title="Report" sandbox="" style="{style}" srcdoc="{page}"></iframe>'


def read_answer(kind: type[Record], document: dict[str, Any], **converted: object) -> Record:
    guarantee = document["guarantee"]
    unseen = read_record(Unseen, guarantee["unseen"]) if "unseen" in guarantee else None
    return read_record(
        kind,
        document,
        selected=[read_record(Estimate, system) for system in document["selected"]],
        rivals=[read_record(Estimate, system) for system in document["rivals"]],
        guarantee=read_record(Guarantee, guarantee, unseen=unseen),
        system_count=document["systems"],
        replication_count=document["replications"],
        raw=document,
        **converted,
    )


@dataclass(frozen=True, repr=False)
class Result(Answer):
    """The result of a run. If `status` is "stopped", `selected` holds the leader and the guarantee was not reached."""

    stopped_by: str | None
    seed: int
    rounds: int
    timing: Timing
    directory: Path
    _systems_table: bytes

    def systems(self) -> list[dict[str, Any]]:
        """A row for each system: its `name`, parameters, `n`, `estimate` and `sd`."""
        rows = csv.reader(io.StringIO(self._systems_table.decode("utf-8"), newline=""))
        columns = [_unguard(column) for column in next(rows)]
        return [dict(zip(columns, [_unguard(name), *map(_read_cell, cells)])) for name, *cells in rows]

    def report(self) -> str:
        if not (self.directory / RESULT_FILE).is_file() or _read_document(self.directory) != self.raw:
            raise RnsError(f"There is no report, as {self.directory} has been resumed or removed since this result.")
        with tempfile.TemporaryDirectory(prefix="rns-") as folder:
            page = Path(folder, "report.html")
            run_tool(["report", str(self.directory), f"--out={page}"]).check()
            return page.read_text(encoding="utf-8")


def read_result(directory: Path, summary: str) -> Result:
    """Reads all that the result needs now, as resuming the run will replace the files."""
    document = _read_document(directory)
    return read_answer(
        Result,
        document,
        summary=summary,
        timing=read_record(Timing, document["timing"]),
        directory=directory,
        _systems_table=(directory / SYSTEMS_FILE).read_bytes(),
    )


def _read_document(directory: Path) -> dict[str, Any]:
    document: dict[str, Any] = json.loads((directory / RESULT_FILE).read_bytes())
    return document


def _unguard(cell: str) -> str:
    return FORMULA_GUARD.sub("", cell)


def _read_cell(cell: str) -> object:
    if JSON_LITERAL.fullmatch(cell):
        return json.loads(cell)
    return _unguard(cell) or None
