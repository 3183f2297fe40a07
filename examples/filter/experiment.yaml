# Which standard parts put a low-pass filter's corner nearest to 1 kHz, given their tolerances? Needs ngspice.
name: filter
goal: minimize
output: error   # the corner's distance from 1 kHz, in percent; the model also gives corner, in Hz
delta: 0.5
seed: 1
model:
  command: [ngspice, -b, filter.cir]
  mode: once
  templates: {filter.cir: filter.cir.in}
  read: result.txt
  pattern: 'corner = (?<corner>\S+)|error = (?<error>\S+)'
  timeout: 60s
systems: {csv: parts.csv}
