"""Changes that move no result, and so are listed apart."""

from collections.abc import Iterator

from voorschrift_dsl.meaning.diff.changes import Rewording
from voorschrift_dsl.meaning.diff.pairing import Pairing
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.printer import annotation_text, expression_text
from voorschrift_dsl.tree.program import Module, Symbol, citation_text


def rewordings(pairing: Pairing) -> Iterator[Rewording]:
    old, new = pairing.old.root, pairing.new.root
    yield from _compared("ruleset", _attributes(old.header), _attributes(new.header))
    for before, after in pairing.pairs.items():
        yield from _compared(after.name, _wording(before), _wording(after))
        if isinstance(before.declaration, s.Trial) and isinstance(after.declaration, s.Trial):
            was, now = [*_steps(before.declaration)], [*_steps(after.declaration)]
            gone, come = "; ".join(x for x in was if x not in now), "; ".join(x for x in now if x not in was)
            yield from _compared(after.name, {"test": gone}, {"test": come})
    kept = {*pairing.pairs, *pairing.pairs.values()}
    for module, is_new in ((old, False), (new, True)):
        for symbol in module.of_kind(s.SourceTitle, s.Trial):
            if symbol not in kept and not _is_left_behind(symbol, old if is_new else new):
                name, keyword = symbol.declaration.name.text, symbol.declaration.keyword
                yield Rewording(symbol.name, keyword, *(("", name) if is_new else (name, "")))


def _is_left_behind(symbol: Symbol, other: Module) -> bool:
    """An amendment does not take over examples, which is not to remove them."""
    return any(example.key == symbol.name for example in other.inherited_examples)


def _compared(name: str, old: dict[str, str], new: dict[str, str]) -> Iterator[Rewording]:
    for aspect in {**old, **new}:
        if old.get(aspect, "") != new.get(aspect, ""):
            yield Rewording(name, aspect, old.get(aspect, ""), new.get(aspect, ""))


def _wording(symbol: Symbol) -> dict[str, str]:
    declaration = symbol.declaration
    found = _attributes(declaration)
    match declaration:
        case s.SourceTitle():
            found["title"] = declaration.title
        case s.Unchecked():
            found |= {"text": declaration.title.en, "text (nl)": declaration.title.nl or ""}
        case s.Use():
            found["version"] = symbol.module.uses[declaration.key].name
        case s.RecordDeclaration():
            for field in declaration.fields:
                found |= {f"{aspect} of {field.key}": text for aspect, text in _attributes(field).items()}
        case s.Let() | s.Random() | s.Function() if isinstance(declaration.annotation, s.UnitText):
            found["unit shown"] = annotation_text(declaration.annotation).strip()
    return found


def _steps(trial: s.Trial) -> Iterator[str]:
    if isinstance(trial, s.Property):
        yield expression_text(trial.body)
        yield from (" ".join(draw.span.text.split()) for draw in trial.draws)
    if trial.attributes.when:
        yield f"when {expression_text(trial.attributes.when)}"
    yield from sorted(f"{given.name.text} = {expression_text(given.value)}" for given in trial.givens)
    for each in trial.expectations if isinstance(trial, s.Example) else []:
        tolerance = (
            f" +- {expression_text(each.tolerance)}{'%' if each.relative else ''}" if each.tolerance else ""
        )
        yield f"expect {expression_text(each.condition)}{tolerance}"


def _attributes(declaration: s.Declaration) -> dict[str, str]:
    attributes = declaration.attributes
    found = {
        "ref": "; ".join(sorted(map(citation_text, attributes.ref))),
        "result": "yes" if attributes.result else "",
        "detail": "yes" if attributes.detail else "",
        "valid from": str((attributes.valid and attributes.valid.start) or ""),
        "valid until": str((attributes.valid and attributes.valid.end) or ""),
        "standing": attributes.standing.text if attributes.standing else "",
        "symbol": attributes.symbol.text if attributes.symbol else "",
        "formerly": ", ".join(word.text for word in attributes.formerly),
        "chapter": declaration.chapter.heading() if declaration.chapter else "",
        "chapter (nl)": (declaration.chapter and declaration.chapter.title.nl) or "",
    }
    for each in attributes.part_labels:
        found[f"label for {each.part}"] = each.wording.en
        found[f"label for {each.part} (nl)"] = each.wording.nl or ""
    for aspect, wordings in (
        ("label", [attributes.label]),
        ("note", [attributes.note]),
        ("assumes", attributes.assumes),
    ):
        found[aspect] = " ".join(wording.en for wording in wordings if wording)
        found[f"{aspect} (nl)"] = " ".join(wording.nl for wording in wordings if wording and wording.nl)
    return found
