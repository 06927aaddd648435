"""Terms with values filled in."""

from collections.abc import Container, Mapping
from functools import reduce
from typing import Any, TypeVar

from voorschrift.revision.proof import algebra
from voorschrift.revision.proof.terms import Real, Term, Truth, all_of, below, negated, term

Root = TypeVar("Root", Truth, Real)


class _Closed:
    def __contains__(self, each: object) -> bool:
        return isinstance(each, Term) and not each.is_open


CLOSED = _Closed()  # as a `stop`: the terms that are the same for every item of a list


def filled_in(root: Root, values: Mapping[Term, Truth | Real], stop: Container[Term] | None = None) -> Root:
    """All that follows from the values is folded. The terms in `stop` are kept as they are."""
    made: dict[Term, Any] = dict(values)
    for each in below(root, stop=stop or values.keys()):
        if stop and each in stop:
            made[each] = each
        elif each not in made:
            parts = [made[part] if isinstance(part, Term) else part for part in each.parts]
            is_kept = all(new is old for new, old in zip(parts, each.parts, strict=True))
            made[each] = each if is_kept else _remade(each, parts)
    result: Root = made[root] if isinstance(root, Term) else root
    return result


def _remade(each: Term, parts: list[Any]) -> Any:
    match each.operator:
        case "not":
            return negated(*parts)
        case "and":
            return all_of(*parts)
        case "<=0" | "=0":
            return (algebra.equal if each.operator == "=0" else algebra.at_most)(parts[0], algebra.ZERO)
        case "if":
            return algebra.number_if(*parts)
        case "sum":
            return reduce(algebra.plus, map(algebra.times, each.detail[1:], parts), each.detail[0])
        case "product":
            return reduce(algebra.times, map(algebra.whole_power, parts, each.detail))
        case "max":
            return reduce(algebra.greatest, parts)
        case "floor":
            return algebra.floored(*parts)
        case "function":
            return each.detail(*parts)
    return term(each.operator, parts, each.detail, each.bounds)
