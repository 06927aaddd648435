"""Designs that just pass kunstwerken@2017, and how far they fall short in the probabilistic check."""

from itertools import product

import voorschrift

EFFECTS = ["E_d_bouwbesluit", "E_d_first_year", "E_d_final_year"]
TARGETS = {
    "beta_lifetime": "beta_bouwbesluit",
    "beta_first_year": "beta_waterwet",
    "beta_final_year": "beta_waterwet",
}


def exponential(head_ratio):
    return {"outer_level": {"mode": 1.0, "decimation": head_ratio}}


def bent(head_ratio, decades, factor):
    """The decimation height changes by `factor` at a frequency of 10^-decades."""
    knee = 1 + head_ratio * decades
    return {
        "outer_level": [
            [1.0, 1],
            [knee, 10.0**-decades],
            [knee + head_ratio * factor * (11 - decades), 1e-11],
        ]
    }


def two_lines(head_ratio, rise, factor):
    """At 1e-3 the final line lies `rise` decimation heights higher, and it is `factor` times as steep."""
    mode = 1 + head_ratio * (3 + rise - 3 * factor)
    return exponential(head_ratio) | {"outer_level_final": {"mode": mode, "decimation": head_ratio * factor}}


def just_passing(sites, load_ratios, **axes):
    """Of all combinations, those that pass with the least R_d. `load_ratios` are values of V_d / G_d."""
    rule = voorschrift.load("kunstwerken@2017")
    base = {"inner_level": 0, "head_effect": 1, "G_k": 0, "high_water_dominant": True}
    bare = [base | site | dict(zip(axes, x, strict=True)) for site in sites for x in product(*axes.values())]
    designs = [
        design | {"G_k": result.values["V_d_bouwbesluit"].value / (1.35 * ratio)}
        for design, result in zip(bare, rule.eval("V_d_bouwbesluit", bare), strict=True)
        for ratio in load_ratios
    ]
    for design, result in zip(designs, rule.eval(EFFECTS, designs), strict=True):
        counted = EFFECTS if design.get("building_rules_apply", True) else EFFECTS[1:]
        design["R_d"] = max(result.values[name].value for name in counted)
    return [x for x, verdict in zip(designs, rule.check(designs).verdicts, strict=True) if verdict == "pass"]


def shortfalls(designs):
    model = voorschrift.load("kunstwerken_probabilistisch@2017")
    found = []
    for design, result in zip(designs, model.eval([*TARGETS, *set(TARGETS.values())], designs), strict=True):
        counted = list(TARGETS)[0 if design.get("building_rules_apply", True) else 1 :]
        found.append(max(result.values[TARGETS[x]].value - result.values[x].value for x in counted))
    return found
