#!/usr/bin/env python3
"""Makes an archive and a wheel for each platform. Neither needs .NET where it runs."""

from __future__ import annotations

import argparse
import tarfile
import tempfile
from pathlib import Path

from backend import write_wheel, write_zip
from publish import ROOT, TARGETS, Target, file_mode, files_in, publish, version

MEGABYTE = 1_000_000
GZIP_LEVEL = 6


def write_archive(target: Target, tool: Path, directory: Path) -> Path:
    stem = f"rns-{version()}-{target.runtime}"
    files = {f"{stem}/{file.relative_to(tool).as_posix()}": file for file in files_in(tool)}
    if target.system == "win32":
        path = directory / f"{stem}.zip"
        write_zip(path, {name: file.read_bytes() for name, file in files.items()})
        return path

    path = directory / f"{stem}.tar.gz"
    with tarfile.open(path, "w:gz", compresslevel=GZIP_LEVEL) as archive:
        for name, file in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = file.stat().st_size
            entry.mtime = int(file.stat().st_mtime)
            entry.mode = file_mode(file)
            with file.open("rb") as content:
                archive.addfile(entry, content)
    return path


def main() -> None:
    targets = {target.runtime: target for target in TARGETS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("platforms", nargs="*", metavar="PLATFORM", help=f"{', '.join(targets)}; by default all")
    parser.add_argument("--out", type=Path, default=ROOT / "artifacts" / "release", help="default: artifacts/release")
    arguments = parser.parse_args()
    for name in arguments.platforms:
        if name not in targets:
            parser.error(f"there is no platform '{name}'. Choose from {', '.join(targets)}.")

    arguments.out.mkdir(parents=True, exist_ok=True)
    for name in arguments.platforms or targets:
        with tempfile.TemporaryDirectory() as tool:
            publish(targets[name], Path(tool))
            for write in (write_archive, write_wheel):
                made = write(targets[name], Path(tool), arguments.out)
                print(f"{made}  {made.stat().st_size / MEGABYTE:.1f} MB", flush=True)


if __name__ == "__main__":
    main()
