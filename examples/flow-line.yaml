# The field's benchmark: share 20 units of service rate among three stations in series, and 20 places
# between their two buffers, for the highest throughput. The model supplies all 3,249 designs.
goal: maximize
delta: 0.1
seed: 1
model: {builtin: flow-line, rate_total: 20, buffer_total: 20}
