# How many repairers and spare machines should a shop keep? The model needs SimPy.
name: repair-shop
goal: minimize
output: cost   # for an hour; the model also gives machines_down
delta: 5
seed: 1
model: {python: "shop.py:simulate"}
systems: {grid: {repairers: [2, 3, 4], spares: {from: 1, to: 6}}}
