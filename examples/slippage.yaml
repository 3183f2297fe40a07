# The hardest case for most procedures: one system leads 99 equal rivals by just over delta.
# The true means are known, so `rns evaluate examples/slippage.yaml --trials 200` can count wrong picks.
goal: maximize
delta: 0.1
seed: 1
model: {builtin: distribution}
systems:
  - {name: best, family: normal, mean: 0.1001, sd: 1}
  - {name: rival, count: 99, family: normal, mean: 0, sd: 1}
