"""Dutch structural and flood-safety norms as versioned text files.

rules = voorschrift.load("kunstwerken@2017")
results = rules.check("sluice.toml")
results.counts
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from voorschrift.version import __version__

if TYPE_CHECKING:
    from voorschrift.columns.plain import Value
    from voorschrift.engine.messages import Message
    from voorschrift.engine.results import Outcome, Result, Results
    from voorschrift.revision.comparison import Comparison, compare
    from voorschrift.ruleset import Ruleset, load, load_all, loads
    from voorschrift_dsl.text.diagnostics import Diagnostic, RulesetError, VoorschriftError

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

_HOMES = ("voorschrift_dsl.text.diagnostics", ".engine.results", ".ruleset", ".revision.comparison")


def __getattr__(name: str) -> Any:
    """Each name is imported when it is first used, so that a model or a command pays only for its own."""
    for home in _HOMES if name in __all__ else ():
        if hasattr(module := import_module(home, __name__), name):
            return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
