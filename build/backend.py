"""The build backend (PEP 517) of the Python package. It needs only the .NET SDK, and no package index."""

from __future__ import annotations

import base64
import hashlib
import io
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path
from typing import Any, Mapping

from publish import ROOT, Target, file_mode, files_in, publish, this_target, version

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

PACKAGE = "rns_select"
PROJECT: dict[str, Any] = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
SOURCE_FOLDERS = ("build", "src")
SOURCE_FILES = ("pyproject.toml", "LICENSE", "global.json", ".editorconfig", "Directory.*.props", PROJECT["readme"])
REGULAR_FILE = 0o100000
UNIX = 3


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    target = this_target()
    with tempfile.TemporaryDirectory() as tool:
        publish(target, Path(tool))
        return write_wheel(target, Path(tool), Path(wheel_directory)).name


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    """Spares pip a build of the tool when it only wants to know the dependencies."""
    folder = Path(metadata_directory, f"{_stem()}.dist-info")
    folder.mkdir(exist_ok=True)
    for name, content in _metadata_files(this_target()).items():
        (folder / name).write_bytes(content)
    return folder.name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    files = [file for folder in SOURCE_FOLDERS for file in files_in(ROOT / folder)]
    files += [file for pattern in SOURCE_FILES for file in ROOT.glob(pattern)]
    path = Path(sdist_directory, f"{_stem()}.tar.gz")
    with tarfile.open(path, "w:gz") as archive:
        for file in files:
            archive.add(file, f"{_stem()}/{file.relative_to(ROOT).as_posix()}")
        metadata = _core_metadata().encode()
        entry = tarfile.TarInfo(f"{_stem()}/PKG-INFO")
        entry.size = len(metadata)
        archive.addfile(entry, io.BytesIO(metadata))
    return path.name


def write_wheel(target: Target, tool: Path, directory: Path) -> Path:
    """Packs the package with a published tool."""
    contents = {}
    for prefix, folder in ((PACKAGE, ROOT / "src" / "python" / PACKAGE), (f"{PACKAGE}/tool", tool)):
        for file in files_in(folder):
            contents[f"{prefix}/{file.relative_to(folder).as_posix()}"] = file.read_bytes()
    for name, content in _metadata_files(target).items():
        contents[f"{_stem()}.dist-info/{name}"] = content

    record = f"{_stem()}.dist-info/RECORD"
    lines = [f"{name},sha256={_digest(content)},{len(content)}\n" for name, content in contents.items()]
    contents[record] = "".join([*lines, f"{record},,\n"]).encode()

    path = directory / f"{_stem()}-py3-none-{target.wheel_tag}.whl"
    write_zip(path, contents)
    return path


def write_zip(path: Path, contents: Mapping[str, bytes]) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in contents.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = UNIX
            entry.external_attr = (REGULAR_FILE | file_mode(Path(name))) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)


def _stem() -> str:
    return f"{PACKAGE}-{version()}"


def _digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")


def _metadata_files(target: Target) -> dict[str, bytes]:
    wheel = f"Wheel-Version: 1.0\nGenerator: {PACKAGE}\nRoot-Is-Purelib: false\nTag: py3-none-{target.wheel_tag}\n"
    scripts = "".join(f"{name} = {function}\n" for name, function in PROJECT["scripts"].items())
    return {
        "METADATA": _core_metadata().encode(),
        "WHEEL": wheel.encode(),
        "entry_points.txt": f"[console_scripts]\n{scripts}".encode(),
        "LICENSE": (ROOT / "LICENSE").read_bytes(),
    }


def _core_metadata() -> str:
    headers = [
        "Metadata-Version: 2.1",
        f"Name: {PROJECT['name']}",
        f"Version: {version()}",
        f"Summary: {PROJECT['description']}",
        f"License: {PROJECT['license']['text']}",
        f"Requires-Python: {PROJECT['requires-python']}",
        *(f"Requires-Dist: {dependency}" for dependency in PROJECT["dependencies"]),
        "Description-Content-Type: text/markdown",
    ]
    readme: Path = ROOT / PROJECT["readme"]
    return "\n".join(headers) + "\n\n" + readme.read_text(encoding="utf-8")
