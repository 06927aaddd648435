"""The same designs under several rulesets, side by side, as text."""

from collections import Counter
from collections.abc import Sequence

from voorschrift.engine.results import Result, Results
from voorschrift.reports.text.layout import aligned, bold, bullets, plural, section, verdict_text
from voorschrift.reports.text.records import MOST_ROWS
from voorschrift.reports.text.results import (
    comparison_text,
    counts_text,
    message_texts,
    sized_text,
    standing_text,
    unchecked_texts,
)
from voorschrift.reports.wording.numbers import unity_text, value_text
from voorschrift_dsl.text.source import printable
from voorschrift_dsl.tree.types import ListOf, Record


def editions_text(editions: Sequence[Results]) -> str:
    lines = _one_design(editions) if len(editions[0]) == 1 else _portfolio(editions)
    unchecked = [(text, results.ruleset) for results in editions for text in unchecked_texts(results)]
    lines += section("Not checked", bullets(_once_each(unchecked, len(editions))))
    for title, level in (("Errors", "error"), ("Assumptions", "assumption"), ("Warnings", "warning")):
        lines += section(title, bullets(_remarks(editions, level)))
    return "\n".join(
        [*lines, "", *aligned([[each.ruleset, each.digest[:19]] for each in editions], indent="")]
    )


def _one_design(editions: Sequence[Results]) -> list[str]:
    pairs = [(results, results[0]) for results in editions]
    lines = [f"{bold(pairs[0][1].id)} under {plural(len(pairs), 'ruleset')}", ""]
    if any(result.checks for _, result in pairs):
        rows = [[bold(title) for title in ("ruleset", "verdict", "unity", "governing check", "")]]
        lines += aligned(rows + [_verdict_row(*pair) for pair in pairs], right=[2], indent="")
    lines += section("Sized", aligned([[run.ruleset, sized_text(x)] for run, x in pairs if x.sized]))
    names = [name for results, _ in pairs for name in _telling_values(results)]
    for name, _ in Counter(names).most_common():
        rows = [
            [results.ruleset, value_text(result.values[name]), results.symbols[name].label()]
            for results, result in pairs
            if name in _telling_values(results) and name in result.values
        ]
        lines += section(name, aligned(rows))
    return lines


def _telling_values(results: Results) -> list[str]:
    shown = results.shown.items()
    return [
        n
        for n, x in shown
        if (results.names or x.attributes.result) and not isinstance(x.type, ListOf | Record)
    ]


def _verdict_row(results: Results, result: Result) -> list[str]:
    name = result.governing
    compared = comparison_text(result.checks[name], results.symbols[name]) if name else ""
    return [
        results.ruleset + standing_text(results),
        verdict_text(result.verdict),
        unity_text(result.unity),
        name or "-",
        compared,
    ]


def _portfolio(editions: Sequence[Results]) -> list[str]:
    size = len(editions[0])
    lines = [f"{plural(size, 'design')} under {plural(len(editions), 'ruleset')}"]
    lines += aligned(
        [[results.ruleset + standing_text(results), counts_text(results)] for results in editions]
    )
    rows = [[bold(title) for title in ("id", *(results.ruleset for results in editions))]]
    for each in zip(*(results[:MOST_ROWS] for results in editions), strict=True):
        rows.append(
            [
                printable(each[0].id),
                *(_cell(results, result) for results, result in zip(editions, each, strict=True)),
            ]
        )
    more = [f"... and {size - MOST_ROWS:,} more. To see them all, use --output."] if size > MOST_ROWS else []
    return [*lines, "", *aligned(rows, indent=""), *more]


def _cell(results: Results, result: Result) -> str:
    if results.names and result.verdict != "error" and not result.checks:
        return ", ".join(map(value_text, result.values.values()))
    verdict = verdict_text(result.verdict) + ("" if result.unity is None else f" {unity_text(result.unity)}")
    return f"{verdict} ({sized_text(result)})" if result.sized else verdict


def _remarks(editions: Sequence[Results], level: str) -> list[str]:
    texts = []
    for results in editions:
        for result in results[:MOST_ROWS]:
            start = f"{result.id}: " if len(results) > 1 and level == "error" else ""
            texts += [(start + x, results.ruleset) for x in message_texts(result, level, with_scopes=True)]
    return _once_each(texts, len(editions))


def _once_each(texts: list[tuple[str, str]], editions: int) -> list[str]:
    """Each text with the rulesets that it holds for, unless that is all."""
    holders: dict[str, dict[str, None]] = {}
    for text, ruleset in texts:
        holders.setdefault(text, {})[ruleset] = None
    return [
        text if len(names) == editions else f"{', '.join(names)}: {text}" for text, names in holders.items()
    ]
