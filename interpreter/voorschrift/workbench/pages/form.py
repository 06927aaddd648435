"""The form of a design. It shows all that the design holds, also what the ruleset does not know."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import deepcopy
from functools import partial
from html import escape
from pathlib import Path
from typing import Any

from nicegui import ui

from voorschrift.readers.cells import split_header
from voorschrift.workbench import design_file
from voorschrift.workbench.design_file import Route, route_text, shown_text, typed_value, written_key
from voorschrift.workbench.jobs.design import FieldFault
from voorschrift.workbench.jobs.fields import FormField
from voorschrift.workbench.pages.activity import Desk, box
from voorschrift.workbench.pages.controls import accept_drops, button, file_button

_ENDS_IN_UNIT = re.compile(r"[^-+\d\s.,:/eE]")
_MOST_ROWS = 200  # a longer list is edited as text, or in its file


class DesignForm:
    def __init__(
        self,
        desk: Desk,
        values: dict[str, Any],
        folder: Path,
        on_change: Callable[[], None],
        read_fields: Callable[[str, Callable[[dict[str, Any]], None]], None],
    ) -> None:
        """`read_fields` gets the name of a file, and what to do with its fields."""
        self.desk, self.values, self.folder, self.say = desk, values, folder, desk.language.say
        self.on_change, self.read_fields = on_change, read_fields
        self._spots: dict[str, tuple[ui.element, ui.label]] = {}  # what turns red, and where it is told why
        self._marked: list[tuple[ui.element, ui.label]] = []
        self._added: dict[Route, list[str]] = {}  # fields that were asked for, and have no value yet

    def draw(self, fields: Mapping[str, FormField], apart: Iterable[str] = ()) -> None:
        chapter = ""
        for field in fields.values():
            if field.chapter and field.chapter != chapter:
                ui.label(chapter := field.chapter).classes("subject")
            self.field((field.name,), field)
        known = {*fields, *apart}
        if others := [name for key in self.values if (name := split_header(key)[0]) not in known]:
            ui.label(self.say("Other keys in this design")).classes("subject")
            for name in others:
                self.field((name,), FormField(name))

    def show_faults(self, faults: Iterable[FieldFault]) -> None:
        for spot, label in self._marked:
            if not spot.is_deleted:
                spot.classes(remove="wrong doubtful")
                label.text = ""
        self._marked = []
        for fault in faults:
            holders = [x for x in self._spots if fault.key == x or fault.key.startswith((f"{x}.", f"{x}["))]
            if alive := [x for x in holders if not self._spots[x][0].is_deleted]:
                spot, label = self._spots[key := max(alive, key=len)]
                spot.classes("wrong" if fault.is_error else "doubtful")
                text = fault.text if key == fault.key and "[" not in key else f"{fault.key}: {fault.text}"
                label.text = f"{label.text}\n{text}".strip()
                self._marked.append((spot, label))

    def _at(self, route: Route) -> Any:
        return design_file.value_at(self.values, route)

    def _put(self, route: Route, value: Any) -> None:
        design_file.put(self.values, route, value)
        self.on_change()

    def field(self, route: Route, field: FormField, *, is_loose: bool = False) -> None:
        """`is_loose` inside a native record, whose model fills in what is left out."""
        holder = box("field")
        holder.props["data-key"] = route_text(route)

        def change(value: Any) -> None:
            self._put(route, value)
            draw()

        def draw() -> None:
            holder.clear()
            with holder:
                value, fault = self._at(route), ui.label().classes("fault")
            self._spots[route_text(route)] = holder, fault
            is_record = field.kind == "record" and isinstance(value, dict)
            is_table = field.kind == "list" and isinstance(value, list) and len(value) <= _MOST_ROWS
            with holder, box("line"):
                self._label(field, is_required=field.is_required and not is_loose)
                if is_record or is_table:
                    with box("tools") as tools:
                        _icon("close", self.say("Clear"), lambda: change(None))
                elif field.kind in ("record", "list"):
                    self._reference(route, field, change)
                else:
                    self._entry(route, field, with_unit=True)
            with holder:
                if is_record:
                    with box("record"):
                        loose = is_loose or field.is_native
                        parts = self._parts(route, field, [value], is_loose=loose)
                        for part in sorted(parts, key=lambda part: part.kind == "list"):
                            self.field((*route, part.name), part, is_loose=loose)
                elif is_table:
                    self._table(route, field, fault, change, is_loose=is_loose)
            if is_record or is_table:
                with tools:
                    self._adder(route, field, draw)
            fault.move(holder)

        draw()

    def _label(self, field: FormField, *, is_required: bool) -> None:
        mark = '<span class="required">*</span>' if is_required else ""
        label = ui.html((field.label_html or escape(field.label or field.name)) + mark, sanitize=False)
        label.classes("label explained" if field.note else "label")
        label.props["title"] = f"{field.name}\n{field.note}".strip()
        ui.html(field.symbol_html, sanitize=False).classes("symbol")

    def _entry(self, route: Route, field: FormField, *, with_unit: bool = False) -> None:
        value, code = self._at(route), self.desk.language.code
        entry: ui.element
        if field.kind == "choice" and not isinstance(value, list | dict):
            members = [*field.members, *([] if value is None or value in field.members else [value])]
            entry = ui.select(
                {at: field.members.get(x) or shown_text(x, code) for at, x in enumerate(members)},
                value=None if value is None else members.index(value),
                clearable=not field.is_required,
                on_change=lambda e: self._put(route, None if e.value is None else members[e.value]),
            )
            entry.style(f"--default: {_css_text(field.default)}")
            entry.classes("choice")
        else:
            entry = self._text_entry(route, field, with_unit=with_unit)
        entry.props["aria-label"] = field.label or field.name
        if field.range and with_unit:
            ui.label(field.range).classes("range")

    def _text_entry(self, route: Route, field: FormField, *, with_unit: bool) -> ui.input:
        """A value that brings its own unit hides that of the field."""
        code, last, holder = self.desk.language.code, route[-1], ui.context.slot.parent

        def show_unit(text: str) -> None:
            has_own = field.kind == "number" and _ENDS_IN_UNIT.search(text)
            holder.classes(add="own-unit") if has_own else holder.classes(remove="own-unit")

        def typed(text: str) -> None:
            show_unit(text)
            self._put(route, typed_value(text, field, code))

        show_unit(text := shown_text(self._at(route), code))
        entry = ui.input(value=text, placeholder=field.default, on_change=lambda e: typed(e.value or ""))
        of_key = split_header(written_key(self._at(route[:-1]), last))[1] if isinstance(last, str) else None
        entry.props.set_optional("suffix", of_key or (field.unit if with_unit else None) or None)
        if not with_unit:
            entry.style(f"min-width: {min(max(len(text), 3), 30) + 2.5}ch")
        return entry.props("spellcheck=false autocomplete=off")

    def _reference(self, route: Route, field: FormField, change: Callable[[Any], None]) -> None:
        """A record or a list that is left out, or that stands in a file."""

        def fill_in() -> None:
            value = self._at(route)
            if field.item:
                change([{} if field.item.kind == "record" else ""])
            elif isinstance(value, str) and value.lower().endswith(".toml") and Path(value).name == value:
                self.read_fields(value, lambda fields: change(fields.get(field.name, fields)))
            else:
                change({})

        takes_file = field.is_native or field.kind == "list"
        with box("reference") as zone:
            if takes_file or self._at(route) is not None:
                hint = field.default or self.say("drop a file")
                self._entry(route, FormField(field.name, label=field.label, default=hint))
                file_button()
            if field.item or any(part.kind != "free" for part in field.parts.values()):
                _icon("edit_note", self.say("Fill in here"), fill_in)
        if takes_file:
            accept_drops(zone, self.desk, lambda: self.folder, change)

    def _parts(self, route: Route, record: FormField, items: list[Any], *, is_loose: bool) -> list[FormField]:
        """The fields that have a value or need one. A record with few shows them all."""
        given = [split_header(key)[0] for item in items if isinstance(item, dict) for key in item]
        names = {*given, *self._added.get(route, ())}
        few = len(record.parts) <= (4 if record.is_native else 0 if is_loose and given else 8)
        own = [
            part
            for name, part in record.parts.items()
            if name in names
            or (few and part.kind != "free")
            or (part.is_required and not (is_loose and given))
        ]
        unknown = dict.fromkeys(x for x in (*given, *self._added.get(route, ())) if x not in record.parts)
        parts = [*own, *map(FormField, unknown)]
        self._added[route] = [part.name for part in parts]
        return parts

    def _adder(self, route: Route, field: FormField, draw: Callable[[], None]) -> None:
        def add(name: str) -> None:
            self._added.setdefault(route, []).append(name)
            draw()

        def offer() -> None:
            menu.clear()
            with menu:
                for part in left:
                    ui.menu_item(f"{part.label} ({part.name})", partial(add, part.name)).props("dense")

        shown = self._added.get(route, ())
        if left := [
            x for x in (field.item or field).parts.values() if x.name not in shown and x.kind != "free"
        ]:
            with button(self.say("Column") if field.item else self.say("Field"), "add", offer):
                menu = ui.menu()

    def _columns(
        self, route: Route, item: FormField, rows: list[Any], *, is_loose: bool
    ) -> Iterator[tuple[Route, str, FormField]]:
        """A record inside an item has a column for each of its fields."""
        if item.kind != "record" or not all(isinstance(row, dict) for row in rows):
            yield (), "", item
            return
        for part in self._parts(route, item, rows, is_loose=is_loose):
            inner = [design_file.value_at(row, (part.name,)) for row in rows]
            if (
                part.kind == "record"
                and not part.is_native
                and all(isinstance(x, dict | None) for x in inner)
            ):
                for leaf in self._parts((*route, part.name), part, inner, is_loose=is_loose):
                    yield (part.name, leaf.name), part.label, leaf
            else:
                yield (part.name,), "", part

    def _table(
        self,
        route: Route,
        field: FormField,
        fault: ui.label,
        change: Callable[[Any], None],
        *,
        is_loose: bool,
    ) -> None:
        assert field.item
        rows, blank = self._at(route), {} if field.item.kind == "record" else ""
        columns = list(self._columns(route, field.item, rows, is_loose=is_loose))
        with box("items"), box(tag="table"):
            with box(tag="tr"):
                for _, group, column in columns:
                    _heading(group, column)
            for at in range(len(rows)):
                with box(tag="tr"):
                    for steps, _, column in columns:
                        key = route_text((*route, at, *steps))
                        with box(tag="td") as cell:
                            cell.props["data-key"] = key
                            self._entry((*route, at, *steps), column)
                        self._spots[key] = cell, fault
                    with box("tools", "td"):
                        copy = partial(self._edit_rows, route, change, at, 2)
                        _icon("content_copy", self.say("Copy the row"), copy)
                        remove = partial(self._edit_rows, route, change, at, 0)
                        _icon("delete_outline", self.say("Remove the row"), remove)
        for note in dict.fromkeys(column.note for _, _, column in columns if column.note):
            ui.label(note).classes("range")
        button(self.say("Row"), "add", lambda: change([*self._at(route), deepcopy(blank)]))

    def _edit_rows(self, route: Route, change: Callable[[Any], None], at: int, times: int) -> None:
        rows = self._at(route)
        change([*rows[:at], *(deepcopy(rows[at]) for _ in range(times)), *rows[at + 1 :]])


def _heading(group: str, column: FormField) -> None:
    words = "" if column.symbol_html else _brief(column.label) or column.name.replace("_", " ")
    title = column.symbol_html or escape(words)
    above = f"<small>{escape(_brief(group))}</small>" if group else ""
    heading = ui.html(f"{above}{title}<small>{escape(column.unit)}</small>", sanitize=False, tag="th")
    heading.style(f"min-width: {min(len(words) // 2 + 2, 16)}ch")
    heading.props["title"] = f"{column.name}: {column.label}"


def _icon(icon: str, title: str, on_click: Callable[[], None]) -> None:
    made = ui.button(icon=icon, on_click=on_click).props("flat dense size=sm")
    made.props["title"] = made.props["aria-label"] = title


def _brief(label: str) -> str:
    return label.partition(",")[0].partition(":")[0].partition(";")[0]


def _css_text(text: str) -> str:
    return '"' + "".join(x if x.isalnum() else f"\\{ord(x):06x}" for x in text) + '"'
