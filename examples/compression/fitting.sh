#!/bin/sh
# Writes fitting.csv: the settings that compress sample.txt to at most LIMIT bytes. Usage: sh fitting.sh [LIMIT]
set -eu
cd "$(dirname "$0")"
limit=${1:-5000}

echo name,program,level >fitting.csv
for program in gzip xz; do
  for level in 1 3 6 9; do
    # Compressing to a file, not into a pipe, lets a missing program stop the script and not count as 0 bytes.
    "$program" "-$level" --stdout sample.txt >size.tmp
    bytes=$(($(wc -c <size.tmp)))
    if [ "$bytes" -le "$limit" ]; then
      echo "$program -$level,$program,$level" >>fitting.csv
      echo "$program -$level: $bytes bytes"
    else
      echo "$program -$level: $bytes bytes, too large"
    fi
  done
done
rm size.tmp
