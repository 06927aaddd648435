"""The messages of all designs at once. Each different text is made once, however many rows have it."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

import numpy as np

from voorschrift.columns.data import Coded
from voorschrift.columns.flags import EVERY_ROW, FAULTS, Array, Mark, Notice, detail_text, merged, rows_with
from voorschrift.engine.messages import lacking_message, notice_message, scope_message
from voorschrift.engine.results import VERDICTS, Results
from voorschrift.readers.to_values.unknown_keys import UNUSED_COLUMNS
from voorschrift.reports.document.names import Names
from voorschrift.reports.wording.language import Language
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.tree.program import Symbol

_BETWEEN = " | "


def message_columns(
    results: Results, reported: Mapping[str, Symbol], language: Language
) -> tuple[Coded, Coded]:
    """Errors, what is not met and warnings, in that order; and the assumptions."""
    size = len(results)
    worded = partial(
        language.message, own=Names(results.program, language).own_texts if language.code == "nl" else {}
    )
    messages, assumptions = _Texts(size, worded), _Texts(size, worded)
    flags = dict(results.flags)
    lacking: list[tuple[str, Notice, Mark]] = []
    for name, symbol in reported.items():
        own = results.value_flags(symbol)
        faulty = rows_with(own)
        sound = {n: Mark(x.rows & ~faulty, x.detail) for n, x in own.items() if n.kind not in FAULTS}
        flags = dict(merged(flags, sound))
        # A fault that decides the verdict is told as such, and what is absent is no fault.
        told = rows_with({n: x for n, x in results.flags.items() if n in own}) | rows_with(own, ("absent",))
        lacking += [(name, n, Mark(x.rows & ~told, x.detail)) for n, x in own.items() if n.kind in FAULTS]

    def add(texts: _Texts, *kinds: str) -> None:
        for notice, mark in flags.items():
            if notice.kind in kinds:
                texts.add(_told_in(mark, size), notice_message(notice, results.program).text, mark.detail)

    add(messages, *FAULTS)
    add(messages, "outside")
    for rows, text in _unmet(results, language):
        messages.add(rows, text)
    for name, notice, mark in lacking:
        messages.add(mark.rows, lacking_message(name, notice, results.program).text, mark.detail)
    add(messages, "warning")
    add(assumptions, "assumption")
    for header in results.program.root.assuming_headers:
        for wording in header.attributes.assumes:
            assumptions.add(EVERY_ROW, wording.en)
    return messages.coded(), assumptions.coded()


def _told_in(mark: Mark, size: int) -> Array:
    """What holds for the columns of a file is said once."""
    text = mark.detail.item() if mark.detail is not None and not mark.detail.ndim else None
    if isinstance(text, Phrase) and text.template == UNUSED_COLUMNS:
        return np.asarray(np.arange(size) == np.argmax(mark.rows))
    return mark.rows


def unchecked_column(results: Results, language: Language) -> Coded:
    texts = _Texts(len(results), str)
    for omission, rows in results.omissions.items():
        texts.add(rows, omission.worded(language.code))
    return texts.coded()


def _unmet(results: Results, language: Language) -> Iterator[tuple[Array, str]]:
    for name, check in results.checks.items():
        yield check.broken, _not_met(results.symbols[name], f"fails `{name}`", language)
    for name, scope in results.scopes.items():
        yield (
            scope.broken,
            _not_met(results.symbols[name], scope_message(results.symbols[name]).text, language),
        )
    if results.unchecked.any():
        out_of_scope = results.verdict_codes == VERDICTS.index("out_of_scope")
        yield results.unchecked & out_of_scope, "none of the checks applies to this design"
    if not results.names and not results.checks:
        yield EVERY_ROW, Phrase("{0} has no checks: it only computes values", results.ruleset)


def _not_met(condition: Symbol, english: str, language: Language) -> str:
    title = condition.label(language.code) or condition.name
    return english if language.code == "en" else f"{language.say('Condition not met')}: ‘{title}’"


class _Texts:
    def __init__(self, size: int, worded: Callable[[str], str]) -> None:
        self.worded = worded
        self.codes = np.zeros(size, dtype=np.intp)
        self.texts: list[tuple[str, ...]] = [()]

    def add(self, rows: Array, template: str, detail: Array | None = None) -> None:
        """`{}` in the template stands for the row's detail."""
        if not rows.any():
            return
        at = np.flatnonzero(np.broadcast_to(rows, self.codes.size))
        details = Coded.constant("{}") if detail is None else _details(detail, at)
        additions = [self.worded(template).replace("{}", self.worded(str(each))) for each in details.values]
        pairs = self.codes[at] * len(additions) + details.codes
        distinct, places = _distinct(pairs, len(self.texts) * len(additions))
        self.codes[at] = places + len(self.texts)
        for pair in distinct.tolist():
            earlier, addition = self.texts[pair // len(additions)], additions[pair % len(additions)]
            self.texts.append(earlier if addition in earlier else (*earlier, addition))

    def coded(self) -> Coded:
        used, codes = _distinct(self.codes, len(self.texts))
        return Coded(codes, tuple(_BETWEEN.join(self.texts[at]) for at in used.tolist()))


def _details(detail: Array, rows: Array) -> Coded:
    if not detail.ndim:
        return Coded.constant(detail_text(detail.item()))
    if detail.dtype == object:
        return Coded.of(list(map(detail_text, detail[rows].tolist())))
    distinct, places = np.unique(detail[rows], return_inverse=True)
    texts = Coded.of(list(map(detail_text, distinct.tolist())))
    return Coded(texts.codes[places], texts.values)


def _distinct(codes: Array, bound: int) -> tuple[Array, Array]:
    """As numpy's `unique` with its inverse, but without sorting where the codes are small."""
    if bound > codes.size:
        return np.unique(codes, return_inverse=True)
    occurs = np.bincount(codes, minlength=bound) > 0
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[codes]
