from __future__ import annotations

from pathlib import Path

import numpy
import pandas
import pytest

import rns_select as rns
from checkout import TOOL, run

VALUES = {"Łódź": [0.5, 3.0, 2.5], "b": [11.0, 12.5, 12.5]}
ROWS = [{"ward": ward, "day": day, "wait": wait} for ward, waits in VALUES.items() for day, wait in enumerate(waits)]


def test_a_file_gives_what_the_tool_prints() -> None:
    pandas.DataFrame(ROWS).assign(year=2024).to_csv("waits.csv", index=False)
    flags = ["--system", "ward", "--value", "wait", "--replication", "day", "--where", "year=2024", "--paired"]

    analysis = rns.analyze(
        Path("waits.csv"),
        goal="minimize",
        system=["ward"],
        value="wait",
        replication="day",
        where={"year": 2024},
        paired=True,
        wide=False,
        report="page.html",
    )

    assert str(analysis).endswith(run(TOOL, "analyze", "waits.csv", "--goal", "minimize", *flags).rstrip())
    assert (analysis.paired, analysis.possible_best) == (True, ["Łódź"])
    assert analysis.report() == Path("page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "data, options",
    [
        ({name: numpy.array(values) for name, values in VALUES.items()}, {}),
        (ROWS, {"value": "wait"}),
        (pandas.DataFrame(ROWS).set_index("ward"), {"value": "wait"}),
        (pandas.DataFrame(VALUES), {"wide": True}),
    ],
)
def test_data_in_memory_is_analysed(data: object, options: dict[str, object]) -> None:
    analysis = rns.analyze(data, goal="maximize", delta=numpy.float64(0.5), **options)
    assert analysis.to_pandas()["estimate"].to_dict() == {"b": 12, "Łódź": 2}
    assert (analysis.selected[0].name, analysis.guarantee.delta) == ("b", 0.5)


def test_bad_input_is_named() -> None:
    with pytest.raises(rns.InputError, match="--pared"):
        rns.analyze(VALUES, goal="maximize", pared=True)
    with pytest.raises(rns.InputError, match="cost"):
        rns.analyze(ROWS, goal="maximize", value="cost")
    with pytest.raises(rns.InputError, match="must be a path"):
        rns.analyze([1, 2], goal="maximize")
