"""Publishes the tool for one platform, precompiled and with its own .NET."""

from __future__ import annotations

import json
import os
import platform
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parent.parent
BASE_PACK = "runtimepack.Microsoft.NETCore.App"

# Documentation; the alternative garbage collectors; the module for IIS; and LTTng tracing, which needs a library that
# a manylinux wheel may not depend on.
UNUSED_FILES = ("*.xml", "*clrgc*", "aspnetcorev2_inprocess.dll", "libcoreclrtraceptprovider.so")

# `rns init --language csharp` hands this file to the user's editor.
KEPT_DOCUMENTATION = "RnS.Core.xml"


@dataclass(frozen=True)
class Target:
    """A platform, as .NET, a wheel and Python's `sys.platform` and `platform.machine()` name it."""

    runtime: str
    wheel_tag: str
    system: str
    machine: str


# A tag's version is the oldest glibc or macOS for which .NET's native libraries were linked.
TARGETS = (
    Target("linux-x64", "manylinux_2_27_x86_64", "linux", "x86_64"),
    Target("linux-arm64", "manylinux_2_27_aarch64", "linux", "aarch64"),
    Target("win-x64", "win_amd64", "win32", "AMD64"),
    Target("osx-arm64", "macosx_12_0_arm64", "darwin", "arm64"),
)


def version() -> str:
    return ElementTree.parse(ROOT / "Directory.Build.props").findtext("PropertyGroup/Version", "")


def this_target() -> Target:
    for target in TARGETS:
        if (target.system, target.machine) == (sys.platform, platform.machine()):
            return target
    known = ", ".join(target.runtime for target in TARGETS)
    sys.exit(f"RnS has no self-contained build for {sys.platform} on {platform.machine()}, only for {known}.")


def publish(target: Target, folder: Path) -> None:
    """Fills an empty folder."""
    command = [_find_dotnet(), "publish", "src/RnS.Cli", "--configuration=Release", f"--runtime={target.runtime}"]
    command += ["--self-contained", f"--output={folder}", "--verbosity=quiet", "--disable-build-servers"]
    command += ["-p:PublishReadyToRun=true", "-p:UseSharedCompilation=true", "-p:RunAnalyzers=false"]
    subprocess.run(command, cwd=ROOT, check=True)
    _remove_unused(folder)
    _add_licences(target, folder)


def files_in(folder: Path) -> list[Path]:
    return sorted(file for file in folder.rglob("*") if file.is_file() and "__pycache__" not in file.parts)


def file_mode(file: Path) -> int:
    """Programs are known by their names, as a build on Windows has no permissions to copy."""
    return 0o755 if file.name in ("rns", "createdump") else 0o644


def _find_dotnet() -> str:
    dotnet = shutil.which("dotnet") or shutil.which("dotnet", path=os.environ.get("DOTNET_ROOT", ""))
    if dotnet is None:
        sys.exit("Building RnS from its source needs the .NET 10 SDK, on the PATH or in DOTNET_ROOT. A wheel does not.")
    return dotnet


def _remove_unused(folder: Path) -> None:
    manifest = folder / "rns.deps.json"
    dependencies = json.loads(manifest.read_bytes())
    libraries = dependencies["targets"][dependencies["runtimeTarget"]["name"]]
    base_library = next(library["runtime"] for name, library in libraries.items() if name.startswith(BASE_PACK))

    # The base library stays whole and nothing is trimmed, because a user's assembly model may call any of it.
    # Orleans loads its own assemblies by name.
    roots = {"rns.dll", *base_library, *(file.name for file in folder.glob("Orleans.*.dll"))}
    unused = _unreferenced(folder, roots)
    unused |= {file.name for pattern in UNUSED_FILES for file in folder.glob(pattern)} - {KEPT_DOCUMENTATION}

    for name in unused:
        (folder / name).unlink()
    for library in libraries.values():
        for kind in library.keys() & {"runtime", "native"}:
            library[kind] = {path: asset for path, asset in library[kind].items() if Path(path).name not in unused}
    manifest.write_text(json.dumps(dependencies, indent=2), encoding="utf-8")


def _unreferenced(folder: Path, roots: set[str]) -> set[str]:
    """The managed assemblies that no chain of references reaches from the roots."""
    command = [_find_dotnet(), "run", "--file", "build/ListReferences.cs", "--", str(folder)]
    listing = subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    unreached = {name: references for name, *references in map(str.split, listing.splitlines())}
    pending = list(roots)
    while pending:
        pending += unreached.pop(pending.pop(), [])
    return set(unreached)


def _add_licences(target: Target, folder: Path) -> None:
    """RnS's licence, and the licence and notices of the .NET that it carries."""
    shutil.copy(ROOT / "LICENSE", folder)
    assets = json.loads((ROOT / "artifacts" / "obj" / "RnS.Cli" / "project.assets.json").read_bytes())
    options = json.loads((folder / "rns.runtimeconfig.json").read_bytes())["runtimeOptions"]
    for framework in options["includedFrameworks"]:
        pack = f"{framework['name']}.Runtime.{target.runtime}/{framework['version']}".lower()
        notices = [file for cache in assets["packageFolders"] for file in Path(cache, pack).glob("*.[Tt][Xx][Tt]")]
        for file in notices:
            if file.stem in ("LICENSE", "THIRD-PARTY-NOTICES"):
                shutil.copyfile(file, folder / f"{framework['name']}.{file.stem}.txt")
