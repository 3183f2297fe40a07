# An installed model. An experiment names it by its folder: model: {installed: queue}
model: {command: [python3, cost.py]}
