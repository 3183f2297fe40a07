# At what age should a pump be replaced? The program is run as it is, once for each replication.
name: maintenance
goal: minimize
output: cost
delta: 5
seed: 1
model:
  command: [awk, -v, "age={age}", -v, "seed={seed31}", -f, pumps.awk]
  mode: once
  pattern: 'Failures: +(?<failures>\d+)|Cost per 1000 hours: +(?<cost>\S+)'
systems:
  grid: {age: [300, 400, 500, 600, 800, 1000]}
