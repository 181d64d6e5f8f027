"""Writes ompl-lengths.json: `pip install ompl==2.0.1`, then run this file. Each row is a goal's x, y and yaw from a
start at the origin, and OMPL's Dubins and Reeds-Shepp lengths to it for a turning radius of 1."""

import json
import math
import random
from pathlib import Path

from ompl import base

random.seed(1)
spaces = [base.DubinsStateSpace(1.0), base.ReedsSheppStateSpace(1.0)]


def length(space, goal):
    states = [space.allocState(), space.allocState()]
    for state, (x, y, yaw) in zip(states, [(0, 0, 0), goal]):
        state.setX(x)
        state.setY(y)
        state.setYaw(yaw)
    return round(space.distance(*states), 7)


goals = [(x, y, turns * math.pi / 2) for x in (-2, 0, 1, 4) for y in (0, 1, 2) for turns in (-1, 0, 1, 2)]
for reach in (0.5, 2, 3, 6):
    goals += [[round(random.uniform(-limit, limit), 3) for limit in (reach, reach, 3.14)] for _ in range(60)]
rows = [[*goal, *(length(space, goal) for space in spaces)] for goal in goals]
Path(__file__).with_name("ompl-lengths.json").write_text(json.dumps(rows) + "\n")
