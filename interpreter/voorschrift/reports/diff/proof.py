"""What is proved of a revision, what that rests on, and the designs that show a change."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from voorschrift.engine.results import Verdict
from voorschrift.reports.text.examples import design_lines
from voorschrift.reports.text.layout import bullets, section, verdict_text
from voorschrift.reports.wording.language import Language
from voorschrift.reports.wording.numbers import unity_text

if TYPE_CHECKING:
    from voorschrift.revision.witnesses import Conclusion, Direction, Witnesses

_ENGLISH = Language("en")


def _quoted(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def reason_text(conclusion: Conclusion, words: Language = _ENGLISH) -> str:
    names = _quoted(conclusion.names)
    return {
        "": "",
        "time": words.say("the time limit was met"),
        "size": words.say("the rules are too large for the solver"),
        "form": words.say("{names} cannot be put to the solver", names=names),
        "results": words.say(
            "no value is marked `result`, and {names} runs a model or an analysis", names=names
        ),
        "files": words.say(
            "a file may be read otherwise, by another label or former name of {names}", names=names
        ),
        "luck": words.say("a design showed it, but not when it was run alone"),
        "doubt": words.say("a pass that rests on an extrapolation or on sampling may be taken back"),
        "effort": words.say("the solver gave up"),
        "functions": words.say("the solver knows too little of {names}", names=names),
        "unconfirmed": words.say("the engine does not confirm the designs that the solver gives"),
    }[conclusion.reason]


def statements(witnesses: Witnesses, words: Language = _ENGLISH) -> list[str]:
    """A sentence or two for each direction."""
    if all(conclusion.status == "never" for conclusion in witnesses.conclusions.values()):
        return [words.say("No verdict ever changes: proved for all designs.")]
    found = [_statement(direction, witnesses, words) for direction in witnesses.conclusions]
    if witnesses.met_time_limit is not None:
        found.append(words.say("The time limit of {n} s was met.", n=words.number(witnesses.met_time_limit)))
    return found


def _statement(direction: Direction, witnesses: Witnesses, words: Language) -> str:
    conclusion, witness = witnesses.conclusions[direction], witnesses.found[direction]
    head, claim = {
        "stricter": (
            words.say("Stricter"),
            words.say("every design that passes the old version passes the new"),
        ),
        "milder": (words.say("Milder"), words.say("every design that passes the new version passes the old")),
        "other": (
            words.say("Other changes"),
            words.say("no design moves between fail, out of scope and error"),
        ),
    }[direction]
    if witness:
        old, new = (words.verdict(verdict).lower() for verdict in (witness.old, witness.new))
        text = words.say("{head}: yes, a design below goes from {old} to {new}.", head=head, old=old, new=new)
        proviso = words.say(
            "Proved for designs that leave out {names}: {claim}.",
            names=_quoted(conclusion.names),
            claim=claim,
        )
        return f"{text} {proviso}" if conclusion.is_proof else text
    if conclusion.is_proof:
        return words.say("{head}: never. Proved: {claim}.", head=head, claim=claim)
    return words.say(
        "{head}: unknown, since {reason}. There was none in {n} tries, of which {valid} could be judged;"
        " that is no proof.",
        head=head,
        reason=reason_text(conclusion, words),
        n=witnesses.tries,
        valid=witnesses.valid,
    )


def premises(witnesses: Witnesses, words: Language = _ENGLISH) -> list[str]:
    """What the proofs rest on, if there are any."""
    if not any(conclusion.is_proof for conclusion in witnesses.conclusions.values()):
        return []
    found = [
        words.say(
            "Exact, finite numbers. The engine takes numbers within 1e-11 of each other as the same,"
            " so a design that close to a limit, but not on it, is not covered."
        ),
        words.say("Designs whose keys and values at least one version accepts. Any input may be left out."),
    ]
    if names := witnesses.unknown_functions:
        text = words.say(
            "{names}: not computed, but taken to give the same in both versions"
            " for the same formula and arguments.",
            names=_quoted(names),
        )
        found.append(text)
    if witnesses.has_sampling:
        found.append(words.say("An analysis is taken to be free of sampling error."))
    for old, new in witnesses.renamed.items():
        found.append(words.say("A design gives `{old}` and `{new}` the same value.", old=old, new=new))
    return found


def witness_title(direction: Direction, words: Language = _ENGLISH) -> str:
    return {
        "stricter": words.say("A design on which the new version is stricter"),
        "milder": words.say("A design on which the new version is milder"),
        "other": words.say("A design whose verdict changes otherwise"),
    }[direction]


def witness_lines(witnesses: Witnesses) -> list[str]:
    lines = section("Whether verdicts change", bullets(statements(witnesses)))
    lines += section("What the proof rests on", bullets(premises(witnesses)))
    for direction, witness in witnesses.found.items():
        if witness:
            old = _judgement(witness.old, witness.old_unity, witness.old_reason)
            new = _judgement(witness.new, witness.new_unity, witness.new_reason)
            design = [f"# old: {old}", f"# new: {new}", *design_lines(witness.design)]
            lines += section(f"{witness_title(direction)}, as TOML", [f"  {line}" for line in design])
    return lines


def _judgement(verdict: Verdict, unity: float | None, reason: str) -> str:
    has_unity = unity is not None and verdict in ("pass", "fail")
    details = ", ".join(filter(None, [reason, f"unity {unity_text(unity)}" if has_unity else ""]))
    return verdict_text(verdict) + (f" ({details})" if details else "")


def witness_data(witnesses: Witnesses) -> dict[str, Any]:
    found = [
        {
            "direction": direction,
            "old": x.old,
            "new": x.new,
            "design": x.design,
            "toml": "\n".join(design_lines(x.design)),
        }
        for direction, x in witnesses.found.items()
        if x
    ]
    conclusions = witnesses.conclusions.items()
    return {
        "proof": {direction: x.status for direction, x in conclusions},
        "proof_notes": {
            "unknown_since": {
                direction: reason_text(x) for direction, x in conclusions if x.status == "unknown"
            },
            "never_without": {
                direction: x.names for direction, x in conclusions if x.status == "found" and x.is_proof
            },
            "rests_on": premises(witnesses),
            "unknown_functions": witnesses.unknown_functions,
            "met_time_limit": witnesses.met_time_limit is not None,
        },
        "witnesses": found,
        "tries": witnesses.tries,
    }
