# Which (s, S) policy costs least? Build the model first: dotnet build examples/inventory
name: inventory
goal: minimize
output: cost   # for one period; the model also gives stockout_rate
delta: 0.5
seed: 1
model: {assembly: bin/Inventory.dll, type: Inventory.InventoryModel}
systems:
  grid:
    reorder_point: [10, 15, 20, 25, 30]
    order_up_to: {from: 40, to: 80}
