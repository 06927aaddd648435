"""What a reader calls the things of a ruleset: by their symbol or their label, and not by their name."""

import re
from collections.abc import Iterator
from functools import cached_property

from voorschrift.reports.document import boxes as b
from voorschrift.reports.document.blocks import Line, Maths, Styled, plain
from voorschrift.reports.document.boxes import Box
from voorschrift.reports.document.notation import GREEK, letter_and_index, name_box, symbol_box
from voorschrift.reports.wording.language import Language
from voorschrift_dsl.tree import syntax as s
from voorschrift_dsl.tree.program import Program, Symbol
from voorschrift_dsl.tree.types import BOOLEAN, TEXT, Choice, Record, Slot, Type

_LONGEST_UNBROKEN = 26  # letters
_GREEK_WORD = "|".join(name for name in GREEK if len(name) > 2 and name.islower())
_NAME_IN_PROSE = re.compile(rf"`([^`]+)`|(?<![\w@./\\-])([^\W\d_]+(?:_[^\W_]+)+|{_GREEK_WORD})(?![\w@])")


class Names:
    """Those of one program in one language. It remembers its symbols, so that no two values share one."""

    def __init__(self, program: Program, language: Language) -> None:
        self.program, self.language = program, language
        self._parts: dict[str, s.Wording] = {}
        self._members: dict[tuple[str, str], s.Wording] = {}
        self._texts: dict[str, s.Wording] = {}
        self._fields: dict[str, s.Attributes] = {}
        self._values: dict[str, Symbol] = {}
        self._signs: dict[Symbol, Box] = {}
        self._taken: set[str] = set()
        for declaration in _declarations(program):
            for label in declaration.attributes.part_labels:
                # The symbol of a column holds in its own table: another table's `P` is another P.
                if not (isinstance(declaration, s.Table) and _is_symbol(label.wording.en)):
                    (self._parts if label.name else self._texts).setdefault(label.part, label.wording)
                self._members[declaration.key, label.part] = label.wording
            for field in declaration.fields if isinstance(declaration, s.RecordDeclaration) else ():
                if field.attributes.label:
                    self._fields.setdefault(field.key, field.attributes)
        self._columns = dict(_column_labels(program))
        for symbol in program.symbols():
            if isinstance(
                symbol.declaration, s.Input | s.Let | s.Random | s.Condition | s.Function | s.Table
            ):
                self._values.setdefault(symbol.declaration.key, symbol)

    @cached_property
    def own_texts(self) -> dict[str, str]:
        """What the rulesets assume, warn of and refuse, in the language, by its English."""
        wordings = [
            x
            for each in _declarations(self.program)
            for x in (*each.attributes.assumes, each.attributes.note, each.attributes.label)
            if x
        ]
        texts = {x.en: self.language.wording(x) for x in (*wordings, *self._texts.values())}
        calls = (
            x
            for symbol in self.program.symbols()
            for x in s.walk(symbol.declaration)
            if isinstance(x, s.Call)
        )
        for call in calls if self.language.code == "nl" else ():
            dutch = call.option("nl") if call.function.kind == "builtin" else None
            if isinstance(dutch, s.Text) and isinstance(english := call.arguments[-1], s.Text):
                texts[english.value] = dutch.value
        return texts

    def title(self, symbol: Symbol) -> Line:
        label = symbol.label(self.language.code)
        return self.prose(label) if label else self._unlabelled(symbol.declaration.key)

    def caption(self, symbol: Symbol) -> str:
        """For where only plain text can stand."""
        return plain(self.title(symbol))

    def own_sign(self, name: str, attributes: s.Attributes | None) -> Box | None:
        """None for a name that is a word."""
        if attributes and attributes.symbol:
            return symbol_box(attributes.symbol.text, self.language)
        return name_box(name, self.language) if letter_and_index(name) else None

    def has_sign(self, symbol: Symbol) -> bool:
        return self._sign_of(symbol) is not None

    def _sign_of(self, symbol: Symbol) -> Box | None:
        """Only of a number is the name taken for a symbol."""
        is_word = isinstance(symbol.type, Choice) or symbol.type in (TEXT, BOOLEAN)
        return (
            None
            if is_word and not symbol.attributes.symbol
            else self.own_sign(symbol.declaration.key, symbol.attributes)
        )

    def sign(self, symbol: Symbol) -> Box:
        """What stands for it in a formula: its symbol, or else its label."""
        if symbol not in self._signs:
            box = self._sign_of(symbol)
            if box and not isinstance(symbol.declaration, s.Function | s.Table):
                box = self.unlike_others(box)
                self._taken.add(b.text_of(box))
            self._signs[symbol] = box or in_words(self.caption(symbol))
        return self._signs[symbol]

    def unlike_others(self, box: Box) -> Box:
        while b.text_of(box) in self._taken:
            box = b.scripted("sup", box, b.upright("*"))
        return box

    def short(self, symbol: Symbol) -> Line:
        box = self._sign_of(symbol)
        return Maths(self._signs.get(symbol, box)) if box else self.title(symbol)

    def field_title(self, name: str, slot: Slot | None = None) -> Line:
        """Of a field or a column. One without a label goes by that of its namesake."""
        attributes = slot.attributes if slot else None
        label = (attributes and attributes.label) or self._columns.get(id(slot)) or self._parts.get(name)
        if not label and not letter_and_index(name) and self.language.word(name) == name:
            namesake = self._fields.get(name) or (
                self._values[name].attributes if name in self._values else None
            )
            label = namesake.label if namesake else None
        text = self.language.wording(label)
        if _is_symbol(text) and not (attributes and attributes.label):
            return Maths(symbol_box(text, self.language))
        return self.prose(text) if label else self._unlabelled(name)

    def field_sign(self, name: str, slot: Slot | None = None) -> Box | None:
        attributes = slot.attributes if slot else None
        # A bare letter means too many things to take the symbol of its namesake.
        if not attributes and "_" in name and (namesake := self.program.root.symbols.get(name)):
            attributes = namesake.attributes
        if not (attributes and attributes.symbol) and (
            label := self._columns.get(id(slot)) or self._parts.get(name)
        ):
            written = self.language.wording(label)
            if _is_symbol(written):
                return symbol_box(written, self.language)
        return self.own_sign(name, attributes)

    def column(self, table: s.Table, name: str) -> Line:
        """By its symbol, or else by its label."""
        own = self.language.wording(self._members.get((table.key, name)))
        box = symbol_box(own, self.language) if _is_symbol(own) else self.field_sign(name)
        return Maths(box) if box else self.prose(own) or self.field_title(name)

    def member(self, member: str, type_: Type) -> str:
        choice = (type_.declared or type_).name.rpartition(".")[2] if isinstance(type_, Choice) else ""
        label = self._members.get((choice, member)) or self._parts.get(member)
        return self.language.wording(label) or re.sub(r"(?<=\D)_", " ", self.language.word(member))

    def text(self, text: str) -> str:
        """A text among the results, with the labelled pieces at its ends in the language."""
        if text in self._texts:
            return self.language.wording(self._texts[text])
        for piece, label in self._texts.items():
            if piece[:1] in (" ", ",", ":") and text.endswith(piece):
                return self.text(text.removesuffix(piece)) + self.language.wording(label)
            if piece.endswith(" ") and text.startswith(piece):
                return self.language.wording(label) + self.text(text.removeprefix(piece))
        return text

    def prose(self, text: str, *, is_own: bool = True) -> Line:
        """With its names as symbols or labels. Only in a ruleset's own text may they lack backticks."""
        parts: list[Line] = []
        end = 0
        for found in _NAME_IN_PROSE.finditer(text):
            if found[1] or (is_own and letter_and_index(found[2])):
                named = self._quoted(found[1]) if found[1] else self._bare(found[2])
                parts += [text[end : found.start()], named]
                end = found.end()
        return [*parts, text[end:]] if parts else text

    def _bare(self, name: str) -> Line:
        attributes = self._values[name].attributes if name in self._values else None
        return Maths(self.own_sign(name, attributes) or b.upright(name))

    def _quoted(self, text: str) -> Line:
        name, equals, value = (part.strip() for part in text.partition("="))
        if equals and re.fullmatch(r"[\w.]+", name) and re.fullmatch(r"\w+", value):
            return [self._quoted(name), " = ", self._quoted(value)]
        symbol = self.program.root.find(text) or self.program.inputs.get(text) or self._values.get(text)
        if symbol and not isinstance(symbol.declaration, s.Use | s.SourceTitle):
            # A label may name the very value that it labels, so the names in it are not followed.
            label = symbol.label(self.language.code).replace("`", "")
            return self.short(symbol) if self.has_sign(symbol) else _named(label, text)
        attributes = self._fields.get(text)
        if text.isidentifier() and (box := self.own_sign(text, attributes)):
            return Maths(box)
        wording = self._parts.get(text) or (attributes.label if attributes else None)
        word = self.language.word(text)
        return _named(self.language.wording(wording).replace("`", "") or (word if word != text else ""), text)

    def _unlabelled(self, name: str) -> Line:
        if letter_and_index(name):
            return Maths(name_box(name, self.language))
        return self.language.word(name).replace("_", " ")


def _column_labels(program: Program) -> Iterator[tuple[int, s.Wording]]:
    """By the identity of the slot: in each look-up, and in each value that is what a look-up gives."""
    for symbol in program.symbols():
        tables = [
            x for x in symbol.mentions if isinstance(x.declaration, s.Table) and x.attributes.part_labels
        ]
        for call in s.walk(symbol.declaration) if tables else ():
            if (
                isinstance(call, s.Call)
                and (table := call.function.target) in tables
                and isinstance(call.type, Record)
            ):
                assert table
                is_row = (
                    isinstance(symbol.type, Record) and symbol.type.fields.keys() == call.type.fields.keys()
                )
                for row in (call.type, symbol.type if is_row else call.type):
                    slots = row.fields if isinstance(row, Record) else {}
                    yield from (
                        (id(slots[x.part]), x.wording)
                        for x in table.attributes.part_labels
                        if x.part in slots
                    )


def _is_symbol(label: str) -> bool:
    return " " not in label and letter_and_index(label.replace("{", "").replace("}", "")) is not None


def _named(label: str, name: str) -> Line:
    """Without a label it is something that the user wrote, or has to write."""
    return f"‘{re.split(r'[,:;] ', label)[0]}’" if label else Styled("code", name)


def in_words(label: str) -> Box:
    """A value without a symbol, in a formula."""
    text = f"‘{label}’" if " " in label else label
    return b.prose(text) if len(text) > _LONGEST_UNBROKEN else b.upright(text)


def _declarations(program: Program) -> Iterator[s.Declaration]:
    for module in program.modules:
        yield from (module.header, *reversed(module.bases))
        for symbol in module.symbols.values():
            declaration: s.Declaration | None = symbol.declaration
            while declaration:
                yield declaration
                yield from declaration.fields if isinstance(declaration, s.RecordDeclaration) else ()
                declaration = declaration.replaced
