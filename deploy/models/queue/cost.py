"""One server at a chosen `rate`, and one arrival per unit of time. The cost is the rate plus the mean wait of 200 customers."""
import json
import random
import sys

CUSTOMERS = 200

for line in sys.stdin:
    request = json.loads(line)
    draw, rate = random.Random(request["seed"]), request["params"]["rate"]
    wait = total = 0.0
    for _ in range(CUSTOMERS):
        total += wait
        wait = max(0.0, wait + draw.expovariate(rate) - draw.expovariate(1))
    print(json.dumps({"id": request["id"], "value": rate + total / CUSTOMERS}), flush=True)
