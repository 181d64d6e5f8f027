"""Times the C++ peers on costmaps that are already inflated. Reads the job in the folder given, and prints JSON."""

import json
import sys
import time
from pathlib import Path

import numpy as np
import pyastar2d
import skfmm

folder = Path(sys.argv[1])
job = json.loads((folder / "job.json").read_text())
costs = np.fromfile(folder / "costs", dtype=np.uint8).reshape(job["height"], job["width"])
weight_of = np.where(np.arange(256) < 253, 1 + 0.8 * np.arange(256) / 50, np.inf)
weights = weight_of.astype(np.float32)[costs]
goal = divmod(job["goal"], job["width"])


def timed(function, *args, **options):
    start = time.perf_counter()
    result = function(*args, **options)
    return 1000 * (time.perf_counter() - start), result


answers = {"astarMs": [], "fieldMs": [], "fieldValues": []}
repeats = 5
for step in job["steps"]:
    costs.flat[step["cells"]] = step["costs"]
    weights.flat[step["cells"]] = weight_of[step["costs"]]
    start = divmod(step["start"], job["width"])
    if step["withAstar"]:
        # The first path is a single figure, so it is the median of five, as ours is.
        runs = [timed(pyastar2d.astar_path, weights, start, goal, allow_diagonal=True) for _ in range(repeats)]
        elapsed, path = sorted(runs, key=lambda run: run[0])[repeats // 2]
        repeats = 1
        if path is None:
            sys.exit("pyastar2d found no path.")
        answers["astarMs"].append(elapsed)
    if step["withField"]:
        front = np.ones(costs.shape)
        front[goal] = 0
        speed = np.where(costs < 253, 1 / weight_of[costs], 1)
        elapsed, field = timed(skfmm.travel_time, np.ma.MaskedArray(front, costs >= 253), speed, order=1)
        answers["fieldMs"].append(elapsed)
        answers["fieldValues"].append(float(field[start]))
print(json.dumps(answers))
