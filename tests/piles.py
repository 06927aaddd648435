"""A made-up cone test, and Koppejan's rule in plain loops."""

import math
import random
from itertools import accumulate
from statistics import fmean


def cone_test(readings, depth=30):
    noise = random.Random(1)
    depths = [round(depth * n / readings, 6) for n in range(1, readings + 1)]
    return [{"z": z, "q_c": round(6 + 0.4 * z + 4 * math.sin(z) + noise.uniform(-1, 1), 2)} for z in depths]


def koppejan(cpt, tip, diameter):
    def steps(reading):
        return round((reading["z"] - tip) / diameter, 9)

    below = [reading for reading in cpt if 0 <= steps(reading) <= 4]
    paths = []
    for count, reading in enumerate(below, 1):
        if steps(reading) >= 0.7:
            down = [each["q_c"] for each in below[:count]]
            paths.append((fmean(down) + fmean(accumulate(down[::-1], min)), min(down)))
    both, least = min(paths)
    above = [min(reading["q_c"], least) for reading in cpt if -8 <= steps(reading) < 0]
    return min(0.35 * (both / 2 + fmean(accumulate(above[::-1], min))), 15)
