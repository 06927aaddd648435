import pytest

from support import rules
from voorschrift.lsp.completion import candidates
from voorschrift_dsl.checker.occurrences import occurrences

TEXT = r"""
choice Kind = A | B | C
table cases()
  | M | V |
  | 1 | 2 |
table f(t, k: Kind)
  | t \ k      | A, B | otherwise |
  | 0 < t <= 4 | 1    | 2         |
  | <= 8       | 3    | 4         |
let x = max(cases, by = each.M)
let y = [place * case.V for case at place in cases if case.M > 0]
"""


@pytest.mark.parametrize(
    ("name", "count", "renamable"), [("t", 3, True), ("A", 2, True), ("place", 2, True), ("each", 1, False)]
)
def test_each_written_name_is_found_once(name, count, renamable):
    found = [x for x in occurrences(rules(TEXT).program) if x.span.text == name]
    assert (len(found), len({x.declared for x in found}), found[0].renamable) == (count, 1, renamable)


@pytest.mark.parametrize(("before", "offered"), [("each.", "V"), ("if case.", "V"), ("cases if ", "place")])
def test_completion(before, offered):
    program = rules(TEXT).program
    offset = program.root.source.text.index(before) + len(before)
    assert offered in [x.text for x in candidates(program, offset)]
