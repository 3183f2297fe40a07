"""The Windows archive's main paths, under Wine. Wine is not Windows, and has no Python to run a function."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterator

import pytest

from checkout import ROOT, TOOL, run, wait_until, without_timing

pytestmark = pytest.mark.wine

# Under Wine 8 the .NET runtime crashes unless the first two are off.
WINE_SETTINGS = {"DOTNET_EnableWriteXorExecute": "0", "DOTNET_EnableAVX512": "0", "WINEDEBUG": "-all"}

# Wine is slow to start a process, so a model that starts one for each replication gets few of them.
FEW = {"procedure": "equal", "budget": 20}

NORMALS = {
    "model": {"builtin": "distribution"},
    "systems": [
        {"name": "Łódź", "family": "normal", "mean": 0.5, "sd": 1},
        {"name": "東京", "family": "normal", "mean": 0, "sd": 1},
    ],
}


@dataclass(frozen=True)
class WindowsTool:
    program: Path
    environment: dict[str, str]

    def json(self, *arguments: str, expect: int = 0) -> Any:
        return json.loads(run("wine", self.program, *arguments, "--json", expect=expect, env=self.environment))


@pytest.fixture(scope="module")
def rns(tmp_path_factory: pytest.TempPathFactory) -> Iterator[WindowsTool]:
    folder = tmp_path_factory.mktemp("windows")
    run(sys.executable, ROOT / "build" / "release.py", "win-x64", "--out", folder)
    shutil.unpack_archive(next(folder.glob("*.zip")), folder / "Program Files")
    prefix = folder / "prefix"
    prefix.mkdir()
    environment = {"PATH": os.environ["PATH"], "HOME": str(folder), "LANG": "C.UTF-8", "WINEPREFIX": str(prefix)}
    environment.update(WINE_SETTINGS)

    # Wine's background processes start here, as they would otherwise hold the first test's pipes open.
    for command in (["wineserver", "--persistent"], ["wine", "wineboot", "--init"]):
        subprocess.run(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
    yield WindowsTool(next(folder.glob("*/*/rns.exe")), environment)

    # Each prefix has a server of its own, so this ends only what these tests started.
    subprocess.run(["wineserver", "--kill"], env=environment, check=True)


def write_experiment(**keys: object) -> str:
    Path("próba.json").write_text(json.dumps({"goal": "maximize", "delta": 0.2, "seed": 1, **keys}))
    return "próba.json"


def write_batch_file(*lines: str) -> None:
    Path("my sim.cmd").write_bytes("\r\n".join(["@echo off", *lines, ""]).encode())


def test_a_run_resumes_to_the_result_of_an_unbroken_one_and_has_a_report(rns: WindowsTool) -> None:
    experiment = write_experiment(**NORMALS)
    unbroken = rns.json("run", experiment)
    assert rns.json("run", experiment, "--budget", "40", "--out", "Łódź run", expect=4)["stopped_by"] == "budget"

    resumed = rns.json("resume", "Łódź run", "--budget", "1000000")

    assert without_timing(resumed) == without_timing(unbroken)
    assert [system["name"] for system in resumed["selected"] + resumed["rivals"]] == ["Łódź", "東京"]
    assert rns.json("report", "Łódź run")["report"].endswith("Łódź run\\report.html")
    assert "東京" in Path("Łódź run/report.html").read_text(encoding="utf-8")


def test_the_flow_line_gives_the_pick_that_it_gives_on_linux(rns: WindowsTool) -> None:
    shutil.copy(ROOT / "examples" / "flow-line.yaml", ".")
    on_linux = json.loads(run(TOOL, "run", "flow-line.yaml", "--json"))
    assert rns.json("run", "flow-line.yaml")["selected"][0]["name"] == on_linux["selected"][0]["name"]


def test_a_table_is_analysed(rns: WindowsTool) -> None:
    Path("wyniki.csv").write_text("system,value\nŁódź,9\nŁódź,11\nb,1\nb,2\n", encoding="utf-8")
    leader = rns.json("analyze", "wyniki.csv", "--goal", "maximize")["selected"][0]
    assert (leader["name"], leader["estimate"]) == ("Łódź", 10)


def test_a_run_is_planned(rns: WindowsTool) -> None:
    experiment = write_experiment(**NORMALS)
    assert rns.json("plan", experiment).keys() == json.loads(run(TOOL, "plan", experiment, "--json")).keys()


def test_the_starter_assembly_runs_and_has_cultures(rns: WindowsTool) -> None:
    rns.json("init", "ward", "--language", "csharp")
    Path("ward/Cultures.cs").write_text(
        """
        internal static class Cultures
        {
            [System.Runtime.CompilerServices.ModuleInitializer]
            internal static void Record() =>
                File.WriteAllText("half.txt", 0.5.ToString(new System.Globalization.CultureInfo("de-DE")));
        }
        """
    )
    run("dotnet", "build", "ward", "--disable-build-servers")
    assert rns.json("run", "ward/experiment.yaml")["guarantee"]["met"]
    assert Path("half.txt").read_text() == "0,5"


def test_a_batch_file_gets_each_parameter_as_one_argument(rns: WindowsTool) -> None:
    write_batch_file('if "%~1"=="a b" (echo %2) else (echo 0)')
    model = {"command": ["my sim.cmd", "{team}", "{value}"], "mode": "once"}
    systems = {"grid": {"team": ["a b", "a"], "value": 7}}
    best = rns.json("run", write_experiment(model=model, systems=systems, **FEW))["selected"][0]
    assert (best["params"]["team"], best["estimate"]) == ("a b", 7)


def test_a_parameter_of_a_batch_file_cannot_run_a_command(rns: WindowsTool) -> None:
    write_batch_file("echo 1")
    Path("D.cmd").write_text("echo ran > ran.txt")
    model = {"command": ["my sim.cmd", "{team}"], "mode": "once"}
    result = rns.json("run", write_experiment(model=model, systems={"grid": {"team": ["R&D", "a"]}}), expect=3)
    assert "would take the argument 'R&D' for a command" in result["error"]
    assert not Path("ran.txt").exists()


def test_a_model_is_driven_through_files(rns: WindowsTool) -> None:
    write_batch_file("copy input.txt output.txt")
    Path("input.in").write_text("team {team}\r\ncost {cost}\r\n")
    model = {
        "command": ["my sim.cmd"],
        "mode": "once",
        "templates": {"input.txt": "input.in"},
        "read": "output.txt",
        "pattern": r"cost (\S+)",
    }
    systems = {"grid": {"team": "R&D", "cost": [1.5, 2.5]}}
    best = rns.json("run", write_experiment(model=model, systems=systems, **FEW))["selected"][0]
    assert best["estimate"] == 2.5


def test_a_killed_run_takes_its_children_with_it(rns: WindowsTool) -> None:
    write_batch_file("echo > started.txt", ":again", "goto again")
    experiment = write_experiment(model={"command": ["my sim.cmd"], "mode": "once"}, systems=["a", "b"])
    command = ["wine", str(rns.program), "run", experiment, "--workers", "1"]

    def has_child() -> bool:
        """Wine's processes are Linux's too, and only the child's command line holds this test's folder."""
        pattern = f"cmd.exe.*{Path.cwd().name}.my sim"
        return subprocess.run(["pgrep", "--full", pattern], stdout=subprocess.DEVNULL).returncode == 0

    with subprocess.Popen(command, env=rns.environment, stdin=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as tool:
        try:
            wait_until(lambda: Path("started.txt").exists() or tool.poll() is not None)
            assert has_child()
        finally:
            tool.kill()
    wait_until(lambda: not has_child())
