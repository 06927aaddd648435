import re

from support import ROOT
from voorschrift.library import library


def test_the_table_in_the_docs_has_one_row_for_each_ruleset():
    page = (ROOT / "docs" / "rulesets.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| `(\w+@\w+)` \|", page, re.MULTILINE)
    assert sorted(rows) == sorted(str(edition) for edition in library().editions())
