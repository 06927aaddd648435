"""What many tests share."""

from pathlib import Path
from textwrap import dedent

import pytest

import voorschrift

ROOT = Path(__file__).resolve().parents[1]
RULESETS = ROOT / "rulesets"

GATE = """\
ruleset gate@2017
  label "Gate at high water" nl "Keermiddel bij hoogwater"
  valid from 2017-07-01

source TNO17 "TNO 2017 R10778"

unit effect
choice Class = CC1 | CC2 | CC3

input consequence_class: Class
input G_k [effect]
  range 0 .. inf
input V_d [effect]
input R_d [effect]
input lifetime [yr]
  default 100 [yr]

table factors(cc: Class)
  ref TNO17 "Tabel 9"
  | cc  | k_FI |
  | CC1 | 0.9  |
  | CC2 | 1.0  |
  | CC3 | 1.1  |

let gamma_G = 1.35
let k_FI = factors(consequence_class).k_FI
let E_a [effect] = k_FI * gamma_G * G_k + 0.6 * V_d
  ref TNO17 "(6.10a)"
let E_b [effect] = k_FI * gamma_G * 0.89 * G_k + V_d
  ref TNO17 "(6.10b)"

scope calibrated: lifetime <= 100 [yr]
check strength: max(E_a, E_b) <= R_d
  ref TNO17 "(4.3)"

example "self-weight leading"
  given consequence_class = CC2, G_k = 100, V_d = 20
  expect E_a == 147 +- 0.01
"""
GATE_DESIGN = {"consequence_class": "CC2", "G_k": 100, "V_d": 20, "R_d": 150}


def reference_data(name):
    """A file that another program made. Those are not part of the project."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"the reference data ../shared/data/{name} is not here")
    return path


def rules(text, **options):
    return voorschrift.loads("ruleset trial@1\n" + dedent(text), **options)


def value(text, name="x", **design):
    """The value of `name`, in its own unit, for one design that must be sound."""
    result = rules(text).eval(name, design)[0]
    assert errors(result) == []
    return result.values[name].value


def errors(result):
    return messages(result, "error")


def messages(result, level):
    return [message.text for message in result.messages if message.level == level]
