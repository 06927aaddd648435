"""The outcome of a ruleset's examples, as text."""

from voorschrift.reports.layout import verdict_text
from voorschrift.reports.numbers import telling_digits, value_text
from voorschrift.revision.examples import ExampleResult, Miss


def miss_text(miss: Miss) -> str:
    digits = max(6, telling_digits(miss.values))
    found = f"found {' against '.join(value_text(value, digits) for value in miss.values)}"
    cause = "; ".join(miss.faults) or (found if miss.values else "this is not so")
    return f"{miss.expectation.span}: {' '.join(miss.expectation.span.text.split())}: {cause}"


def example_lines(result: ExampleResult) -> list[str]:
    head = f"  {verdict_text('fail' if result.misses else 'pass')}  {result.example.key}"
    return [head, *(f"        {miss_text(miss)}" for miss in result.misses)]
