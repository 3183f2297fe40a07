#!/usr/bin/env bash
# The test command. It installs what the tests need, builds, runs them all and counts the results.
# Arguments go to `dotnet test`, as in: tests/run.sh --filter Race
set -euo pipefail
cd "$(dirname "$0")/.."
results=artifacts/test-results

tests/install-tools.sh
dotnet build RnS.Distributed.sln --verbosity quiet --disable-build-servers -p:UseSharedCompilation=true
rm -rf "$results"
status=0
dotnet test RnS.Distributed.sln --no-build --results-directory "$results" --logger trx --blame-hang-timeout 6m --blame-hang-dump-type none "$@" || status=$?

count() { cat "$results"/*.trx | { grep -o '<UnitTestResult [^>]*' || true; } | grep -c "$@" 'outcome="Passed"' || true; }
echo "$(count) passed, $(count -v) failed"
exit "$status"
