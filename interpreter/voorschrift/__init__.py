"""Dutch structural and flood-safety norms as versioned text files.

rules = voorschrift.load("kunstwerken@2017")
results = rules.check("sluice.toml")
results.counts
"""

from typing import TYPE_CHECKING, Any

from voorschrift.columns.plain import Value
from voorschrift.engine.messages import Message
from voorschrift.engine.results import Outcome, Result, Results
from voorschrift.ruleset import Ruleset, load, load_all, loads
from voorschrift.version import __version__
from voorschrift_dsl.diagnostics import Diagnostic, RulesetError, VoorschriftError

if TYPE_CHECKING:
    from voorschrift.revision.comparison import Comparison, compare

__all__ = [
    "Comparison",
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
    "compare",
    "load",
    "load_all",
    "loads",
]


def __getattr__(name: str) -> Any:
    """Checking a design should not wait for the import of all that compares rulesets."""
    if name not in ("Comparison", "compare"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from voorschrift.revision import comparison

    return getattr(comparison, name)
