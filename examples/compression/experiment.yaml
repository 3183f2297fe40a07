# Which setting compresses this log fastest, among those that make it small enough? Needs gzip and xz.
# A setting's size is the same every time, so `sh fitting.sh` measures it once and lists those that fit.
# Its time varies, so RnS measures that. Run it with --workers 1, or the programs will slow each other.
name: compression
goal: minimize
output: elapsed_seconds
delta: 0.002
seed: 1
model:
  command: ["{program}", "-{level}", --stdout, sample.txt]
  mode: once
systems: {csv: fitting.csv}
