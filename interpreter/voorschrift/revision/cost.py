"""Whether a version is slow for every design, or only for those that take a fallback."""

from voorschrift_dsl.meaning.diff import Diff
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Symbol


def is_costly(diff: Diff) -> bool:
    """A condition that waits on a costly `when` is taken for a fallback, which most designs do without."""
    for root in (diff.old.root, diff.new.root):
        if any(x.costly and x.attributes.result for x in root.of_kind(s.Let)):
            return True
        if any(x.costly and not _is_fallback(x) for x in root.of_kind(s.Condition)):
            return True
    return False


def fallback_switches(diff: Diff) -> set[str]:
    """The inputs that a design may leave out, and that only a fallback reads."""
    switches = set()
    for program in (diff.old, diff.new):
        fallbacks = [x for x in program.root.of_kind(s.Condition) if _is_fallback(x)]
        plain = [x for x in program.root.of_kind(s.Let, s.Condition) if not x.costly]
        only = program.inputs_for(fallbacks).keys() - program.inputs_for(plain).keys()
        switches |= {key for key in only if program.inputs[key].attributes.default}
    return switches


def _is_fallback(condition: Symbol) -> bool:
    return bool(condition.attributes.when and condition.attributes.when.costly)
