"""What is released, used outside the checkout and with no .NET."""

from __future__ import annotations

import json
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

import nbformat
import pytest

from checkout import ROOT, python_example, run

TARGET_MEGABYTES = 60

# The newsvendor orders the quantile of demand at (price - cost) / price = 0.6, which is 100 * -ln(0.4) = 91.6.
# The expected profit, 500 (1 - exp(-order / 100)) - 2 order, is within the example's delta of its best for these.
GOOD_ORDERS = ("order=80", "order=100")


@dataclass(frozen=True)
class VirtualEnvironment:
    folder: Path

    def run(self, program: str, *arguments: str | Path) -> str:
        """Runs with nothing on the PATH but the environment's own programs."""
        variables = {"PATH": str(self.folder / "bin"), "HOME": str(self.folder), "DOTNET_ROOT": str(self.folder)}
        return run(self.folder / "bin" / program, *arguments, env=variables)


def install(requirement: str | Path, folder: Path) -> VirtualEnvironment:
    """The system's packages stand in for an index, from which pip would take cloudpickle."""
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", folder)
    run(folder / "bin" / "python", "-I", "-m", "pip", "install", "--no-index", requirement)
    return VirtualEnvironment(folder)


def check_readme_example(environment: VirtualEnvironment) -> None:
    Path("example.py").write_text(python_example("README.md"))
    output = environment.run("python", "example.py")
    assert output.splitlines()[0].removeprefix("Selected: ") in GOOD_ORDERS
    assert "With 95% confidence" in output


@pytest.fixture(scope="module")
def release(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("release")
    run(sys.executable, ROOT / "build" / "release.py", "linux-x64", "--out", folder)
    return folder


@pytest.fixture(scope="module")
def installed(release: Path, tmp_path_factory: pytest.TempPathFactory) -> VirtualEnvironment:
    return install(next(release.glob("*.whl")), tmp_path_factory.mktemp("environment"))


def test_the_wheel_runs_the_readme_example_and_gives_the_command(installed: VirtualEnvironment) -> None:
    check_readme_example(installed)
    assert Path(json.loads(installed.run("rns", "report", "runs/profit-1", "--json"))["report"]).is_file()


def test_a_notebook_runs_in_a_real_kernel(installed: VirtualEnvironment) -> None:
    cells = [
        "import numpy as np, rns_select as rns\nGRID = {'grid': {'mean': [0, 9]}}",
        "def noisy(sd):\n    return lambda params, seed: np.random.normal(params['mean'], 1 / sd)",
        "rns.select(noisy(1), GRID, goal='maximize', delta=1, seed=1)",
        "rns.select(noisy(0), GRID, goal='maximize', delta=1, retries=0)",
    ]
    nbformat.write(nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells))), "study.ipynb")
    installed.run("python", "-m", "ipykernel", "install", "--sys-prefix")
    execute = (
        "import nbclient, nbformat; notebook = nbformat.read('study.ipynb', 4); "
        "print(nbformat.writes(nbclient.execute(notebook, allow_errors=True, startup_timeout=600)))"
    )

    executed = nbformat.reads(installed.run("python", "-c", execute), 4).cells

    assert "race on 2 systems" in executed[2].outputs[0].text
    shown = executed[2].outputs[-1].data
    assert shown["text/plain"].startswith("Selected: mean=9")
    assert "<iframe" in shown["text/html"]
    failure = executed[3].outputs[-1]
    assert failure.ename == "ModelError"
    assert "np.random.normal(params['mean'], 1 / sd)" in failure.evalue


def test_the_archive_is_small_and_loads_an_assembly_model(release: Path) -> None:
    archive = next(release.glob("*.tar.gz"))
    assert archive.stat().st_size < TARGET_MEGABYTES * 1e6
    shutil.unpack_archive(archive, "unpacked")
    tool = next(Path("unpacked").glob("*/rns")).resolve()
    assert list(tool.parent.glob("Microsoft.CodeAnalysis*")) == []

    run(tool, "init", "ward", "--language", "csharp", env={})
    run("dotnet", "build", "ward", "-warnaserror", "--disable-build-servers", "-p:UseSharedCompilation=true")

    # The live page starts the web server, which shows that enough of ASP.NET Core is left.
    result = json.loads(run(tool, "run", "ward/experiment.yaml", "--dashboard", "--json", env={}))
    assert result["guarantee"]["met"]


@pytest.mark.release
def test_a_package_from_a_git_url_runs_the_readme_example(tmp_path: Path) -> None:
    check_readme_example(install(f"git+{ROOT.as_uri()}", tmp_path / "environment"))


@pytest.mark.release
def test_a_package_from_a_source_archive_runs_the_readme_example(tmp_path: Path) -> None:
    run(sys.executable, "-m", "build", "--sdist", "--no-isolation", "--outdir", tmp_path, ROOT)
    check_readme_example(install(next(tmp_path.glob("*.tar.gz")), tmp_path / "environment"))
