#!/usr/bin/env bash
# The test command. It installs what the tests need, builds, runs them all and counts the results.
# Arguments go to `dotnet test`, and the Python package's tests are then left out, as in: tests/run.sh --filter Race
set -euo pipefail
cd "$(dirname "$0")/.."
results=artifacts/test-results

tests/install-tools.sh
dotnet build RnS.Distributed.sln --verbosity quiet --disable-build-servers -p:UseSharedCompilation=true
rm -rf "$results"
status=0
dotnet test RnS.Distributed.sln --no-build --results-directory "$results" --logger trx --blame-hang-timeout 6m --blame-hang-dump-type none "$@" || status=$?

if (($# == 0)); then
  /usr/bin/python3 -m pytest --quiet --junitxml "$results/python.xml" || status=$?
fi

count() { cat "$results"/*.trx | { grep -o '<UnitTestResult [^>]*' || true; } | grep -c "$@" 'outcome="Passed"' || true; }
count_python() { { grep -soE "$1" "$results/python.xml" || true; } | wc -l; }
python_failed=$(count_python '<(failure|error|skipped) ')
python_passed=$(($(count_python '<testcase ') - python_failed))
echo "$(($(count) + python_passed)) passed, $(($(count -v) + python_failed)) failed"
exit "$status"
