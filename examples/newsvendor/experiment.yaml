# How many loaves should a bakery bake each morning? Needs R and its package jsonlite.
name: newsvendor
goal: maximize
output: profit   # for an average day of a month; the model also gives waste
delta: 1
crn: true        # every batch size faces the same customers
seed: 1
model: {command: [Rscript, bakery.R], timeout: 60s}
systems:
  grid: {loaves: {from: 80, to: 140, step: 10}}
