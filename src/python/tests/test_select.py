from __future__ import annotations

import html
import json
import os
import random
import runpy
import shutil
import sys
import threading
from pathlib import Path
from typing import Any

import numpy
import pandas
import pytest

import rns_select as rns
from checkout import ROOT, TOOL, run, without_timing
from rns_select._results import read_result

GRID = {"grid": {"mean": [0, 0.5, 1]}}


def normal(params: dict[str, Any], seed: int) -> float:
    return random.gauss(params["mean"], 1)


def test_a_simpy_model_gives_the_same_result_by_yaml_and_by_select() -> None:
    example = ROOT / "examples" / "repair-shop"
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    command = [TOOL, "run", example / "experiment.yaml", "--delta=20", "--json"]
    by_yaml = run(*command, env={**os.environ, "PATH": path})

    result = rns.select(
        runpy.run_path(str(example / "shop.py"))["simulate"],
        {"grid": {"repairers": numpy.arange(2, 5), "spares": range(1, 7)}},
        goal="minimize",
        output="cost",
        delta=numpy.float32(20),
        seed=1,
        workers=3,
    )

    assert without_timing(result.raw) == without_timing(json.loads(by_yaml))
    assert result.guarantee.met
    assert result.directory == Path("runs/simulate-1").resolve()


def test_a_stopped_closure_resumes_after_a_move_to_the_result_of_an_unbroken_run() -> None:
    sd = 2
    keys = {"goal": "maximize", "delta": 0.2, "seed": 1}

    def closure(params: dict[str, Any], seed: int) -> float:
        return random.gauss(params["mean"], sd)

    unbroken = rns.select(closure, GRID, workers=1, **keys)
    stopped = rns.select(closure, GRID, budget=60, out="first/run", **keys)
    assert (stopped.status, stopped.stopped_by, stopped.guarantee.met) == ("stopped", "budget", False)
    assert "rns resume first/run" in str(stopped)

    with pytest.raises(rns.InputError, match="is not empty"):
        rns.select(normal, GRID, out="first/run", **keys)
    shutil.move("first", "second")
    resumed = rns.resume("second/run", budget=1e6)

    assert without_timing(resumed.raw) == without_timing(unbroken.raw)
    assert resumed.selected[0].params == {"mean": 1}
    assert sum(row["n"] for row in stopped.systems()) == stopped.replication_count == 60
    assert "There is no report" in stopped._repr_html_()


def test_a_data_frame_goes_in_and_comes_out_with_its_text_kept_as_text(capsys: pytest.CaptureFixture[str]) -> None:
    names = ["=<b>Łódź</b>", "007", "plain"]
    designs = pandas.DataFrame({"mean": [9, 0, 1], "count": [2, None, 3], "rule": ["-x", "01", "a,b"]}, index=names)

    result = rns.select(normal, designs, goal="maximize", delta=1, seed=1, timeout="10m")

    assert result.selected[0].params == {"mean": 9, "count": 2, "rule": "-x"}
    pandas.testing.assert_frame_equal(result.to_pandas().loc[names, designs.columns], designs, check_names=False)
    assert str(result).startswith("Selected: =<b>Łódź</b>\n")
    assert "<b>" not in result._repr_html_()
    assert html.escape("<svg") in result._repr_html_()
    assert "normal: race on 3 systems" in capsys.readouterr().err


def test_the_workers_are_separate_processes_in_the_callers_folder() -> None:
    def meet(params: dict[str, Any], seed: int) -> float:
        Path(f"{os.getpid()}.pid").touch()
        while len(list(Path().glob("*.pid"))) < 3:
            threading.Event().wait(0.01)
        return random.random()

    result = rns.select(meet, [{"x": 1}, {"x": 2.5}, {"x": "a"}], goal="maximize", delta=1, workers=3, timeout=300)

    assert len(list(Path().glob("*.pid"))) == 3
    assert [row["name"] for row in result.systems()] == ["x=1", "x=2.5", "x=a"]


def test_a_failure_raises_with_the_models_traceback() -> None:
    Path("sim.py").write_text("def simulate(params, seed):\n    return 1 / params['mean']\n")
    with pytest.raises(rns.ModelError) as failure:
        rns.select("sim.py:simulate", GRID, goal="maximize", delta=1, retries=0)
    for text in ("mean=0", 'sim.py", line 2, in simulate', "return 1 / params['mean']", "ZeroDivisionError"):
        assert text in str(failure.value)


def test_bad_input_is_named_and_leaves_nothing_behind() -> None:
    with pytest.raises(rns.InputError, match="^An experiment has no key 'delat'. Did you mean 'delta'"):
        rns.select(normal, GRID, goal="maximize", delat=1)
    lock = threading.Lock()
    with pytest.raises(rns.InputError, match="cannot be sent to the workers.*lock"):
        rns.select(lambda params, seed: lock.locked(), GRID, goal="maximize", delta=1)
    with pytest.raises(rns.InputError, match="must be a function"):
        rns.select(1.5, GRID, goal="maximize", delta=1)
    with pytest.raises(rns.InputError, match="cannot be passed"):
        rns.select(normal, GRID, goal="maximize", delta=float("nan"))
    with pytest.raises(rns.InputError, match="not a run directory"):
        rns.resume("runs")
    assert list(Path("runs").iterdir()) == []


def test_a_missing_tool_is_named(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("RNS_TOOL", "nowhere")
    with pytest.raises(rns.RnsError, match="no rns tool at nowhere"):
        rns.resume("run")


def test_a_result_reads_the_released_format_and_fields_that_it_does_not_know() -> None:
    directory = Path(shutil.copytree(ROOT / "tests" / "RnS.Cli.Tests" / "Samples" / "run-1-race", "run"))
    released = read_result(directory, "")
    assert (released.guarantee.unseen, released.guarantee.withdrawn) == (None, None)
    assert (released.system_count, released.timing.simulated, released.selected[0].n) == (3, 400, 133)

    later = json.loads((directory / "result.json").read_text())
    later["guarantee"].update(unseen={"chance": 0.01, "size": 4, "new": 1}, withdrawn="A reason.", new=1)
    later["selected"][0]["new"] = 1
    (directory / "result.json").write_text(json.dumps({**later, "new": 2}))
    result = read_result(directory, "")
    assert (result.guarantee.unseen, result.guarantee.withdrawn) == (rns.Unseen(0.01, 4), "A reason.")
    assert result.raw["new"] == 2
