#!/usr/bin/env bash
# Installs the Python package from this repository's git URL and from a source archive, and runs it with no .NET.
# Each install builds the tool from nothing, so these checks are not part of tests/run.sh. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."

tests/install-tools.sh
/usr/bin/python3 -m pytest -m release "$@"
