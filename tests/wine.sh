#!/usr/bin/env bash
# Builds the Windows archive and runs its main paths under Wine. It is not part of tests/run.sh. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."

tests/install-tools.sh wine wine64 procps
dotnet build src/RnS.Cli --verbosity quiet --disable-build-servers -p:UseSharedCompilation=true
/usr/bin/python3 -m pytest -m wine "$@"
