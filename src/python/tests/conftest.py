from __future__ import annotations

from pathlib import Path

import pytest

from checkout import ROOT, TOOL


@pytest.fixture(autouse=True)
def use_the_checkout(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Each test works in an empty folder, with the tool and the package of this checkout."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("RNS_TOOL", str(TOOL))
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "src" / "python"))
