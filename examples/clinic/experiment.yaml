# How many nurses and doctors should a walk-in clinic have on duty?
name: clinic
goal: minimize
output: cost   # a day's wages and patients' waiting; the model also gives mean_wait and overtime
delta: 25
crn: true      # every plan faces the same days, which sharpens the comparison
seed: 1
model: {python: "clinic.py:simulate", timeout: 60s}
systems: {csv: staffing.csv}
