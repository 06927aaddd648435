"""Dutch structural and flood-safety norms as versioned text files.

rules = voorschrift.load("kunstwerken@2017")
results = rules.check("sluice.toml")
results.counts
"""

from voorschrift.columns.plain import Value
from voorschrift.engine.messages import Message
from voorschrift.engine.results import Outcome, Result, Results
from voorschrift.ruleset import Ruleset, load, load_all, loads
from voorschrift.version import __version__
from voorschrift_dsl.diagnostics import Diagnostic, RulesetError, VoorschriftError

__all__ = [
    "Diagnostic",
    "Message",
    "Outcome",
    "Result",
    "Results",
    "Ruleset",
    "RulesetError",
    "Value",
    "VoorschriftError",
    "__version__",
    "load",
    "load_all",
    "loads",
]
