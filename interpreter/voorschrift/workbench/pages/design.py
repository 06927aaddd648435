"""Check a design."""

import re
from collections.abc import Callable
from copy import deepcopy
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import ui

from voorschrift.reports.formats import Request
from voorschrift.workbench.design_file import design_text, gather_fields, tidied
from voorschrift.workbench.jobs import design as jobs
from voorschrift.workbench.jobs.fields import FormField, form_fields
from voorschrift.workbench.jobs.rulesets import Offer
from voorschrift.workbench.pages import controls
from voorschrift.workbench.pages.activity import Activity, Desk, LivePanel, box
from voorschrift.workbench.pages.form import DesignForm
from voorschrift.workbench.workers import Job
from voorschrift_dsl.text.textfile import decode

_RULESET_IN_FIRST_LINE = re.compile(r"\A(#.*?)([\w-]+@[\w-]+(?:\.[\w-]+)*)")


class DesignPage:
    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        self.offer: Offer | None = None
        self.fields: dict[str, FormField] = {}
        self.values: dict[str, Any] = {}
        self.saved_values: dict[str, Any] = {}
        self.file = Path("design.toml")
        self.opened_as: bytes | None = None
        self.form: DesignForm | None = None

    def draw(self) -> None:
        desk, say = self.desk, self.desk.language.say
        self.discarding = controls.Discarding(desk, lambda: self.values != self.saved_values)
        with box("toolbar") as toolbar:
            self.chooser = controls.RulesetChooser(desk, self.offer, self._choose)
            controls.button(say("New"), "note_add", lambda: self.discarding.then(lambda: self._start({})))
            fill = partial(self.discarding.then, self._fill_example)
            example = controls.button(say("Example"), "lightbulb", lambda: fill())
            controls.open_menu(desk, say("Open"), jobs.DOCUMENT_ENDINGS, self._open)
            self.saving = controls.SaveControls(desk, ".toml", self._save)
        self.errands, self.spare = Activity(desk), Activity(desk)
        self.spare.bar.classes("unseen")
        with toolbar:
            note = controls.download_menu(self.errands, say("Note"), controls.REPORT_FORMATS, self._note)
        self.need_ruleset = [example, note, *self.saving.buttons]
        with box("halves"):
            with box("half edits"):
                self.inputs = LivePanel(desk)
                with self.inputs.element:
                    self.sheet = box("form")
            with box("half"):
                self.outcome = LivePanel(desk, jobs.NOTE_PARTS)
        self._load()

    def _choose(self, offer: Offer) -> None:
        """The design stays, so that it can be held against another edition."""
        is_untouched = self.opened_as is None and self.values == self.saved_values
        if is_untouched and self.offer and self.offer.subject != offer.subject:
            self.values, self.saved_values = {}, {}
        self.offer = offer
        self._load()

    def _load(self) -> None:
        self.sheet.clear()
        self.fields, self.form = {}, None
        self._show_file()
        for each in self.need_ruleset:
            each.enabled = self.offer is not None
        if not self.offer:
            self.outcome.clear(self.desk.language.say("Choose a ruleset, or open a design."))
            return
        self.outcome.clear()
        self.inputs.follow(partial(form_fields, self.offer.path, self.desk.language), self._got_fields)

    def _got_fields(self, fields: dict[str, FormField]) -> None:
        assert self.offer
        self.inputs.make_current()
        if fields != self.fields or not self.form:
            self.fields = fields
            self._draw_form()
            self.spare.start(partial(jobs.prepare, self.offer.path), lambda _: None)

    def _draw_form(self) -> None:
        say = self.desk.language.say
        for values in (self.values, self.saved_values):
            gather_fields(values, [name for name, x in self.fields.items() if x.kind == "record"])
        self.form = DesignForm(self.desk, self.values, self.file.parent, self._judge, self._read_fields)
        titles = {"name": say("Project"), "client": say("Client"), "reference": say("Reference")}
        titles |= {"revision": say("Revision"), "date": say("Date")}
        titles |= {"author": say("Prepared by"), "checker": say("Checked by")}
        has_project = "project" not in self.fields and isinstance(self.values.get("project", {}), dict)
        self.sheet.clear()
        with self.sheet:
            self.form.field(("id",), FormField("id", "text", say("Name of the design")))
            self.form.draw(self.fields, apart=["id", "project"] if has_project else ["id"])
            if has_project:
                ui.label(say("For the head of the note")).classes("subject")
                for name, title in titles.items():
                    self.form.field(("project", name), FormField(name, "text", title))
        self._judge()

    def _typed(self) -> jobs.TypedDesign:
        assert self.offer
        return jobs.TypedDesign(self.offer.path, deepcopy(self.values), self.file)

    def _judge(self) -> None:
        self._show_file()
        if self.values or not any(field.is_required for field in self.fields.values()):
            self.outcome.follow(partial(jobs.judge, self._typed(), self.desk.language), self._show)
        else:
            self.outcome.clear(self.desk.language.say("Fill in the form, or start from the example."))
            if self.form:
                self.form.show_faults(())

    def _show(self, shown: jobs.Shown) -> None:
        self.outcome.show(shown)
        if shown.part == "verdict" and self.form:
            self.form.show_faults(shown.faults)

    def _show_file(self) -> None:
        is_changed = self.values != self.saved_values
        self.saving.show(self.file.name, is_known=self.opened_as is not None, is_changed=is_changed)

    def _start(self, values: dict[str, Any], file: Path | None = None, content: bytes | None = None) -> None:
        self.values, self.saved_values = values, deepcopy(values)
        self.file, self.opened_as = file or Path("design.toml"), content
        self._load()

    def _fill_example(self) -> None:
        def take(example: tuple[dict[str, Any], dict[str, bytes]]) -> None:
            values, files = example
            names = {name: self.desk.folder.add(Path(), name, content) for name, content in files.items()}
            if names:
                ui.notify(self.desk.language.say("{name} is in your folder.", name=", ".join(names.values())))
            self._start({"id": self.desk.language.say("Made-up example"), **_renamed(values, names)})

        if self.offer:
            self.errands.start(partial(jobs.example, self.offer.path), take)

    def _open(self, path: Path) -> None:
        def take(opened: tuple[dict[str, Any], bytes]) -> None:
            values, content = opened
            named = _RULESET_IN_FIRST_LINE.match(decode(content, path.name))
            self.offer = next((x for x in self.desk.offers if named and x.name == named[2]), self.offer)
            self.chooser.show(self.offer)
            is_toml = path.suffix.lower() == ".toml"
            self._start(
                tidied(values), path if is_toml else path.with_suffix(".toml"), content if is_toml else None
            )
            if not self.offer:
                self.chooser.open()

        self.discarding.then(lambda: self.errands.start(partial(jobs.opened_design, path), take))

    def _read_fields(self, name: str, take: Callable[[dict[str, Any]], None]) -> None:
        self.errands.start(partial(jobs.opened_design, self.file.parent / name), lambda x: take(x[0]))

    def _save(self, name: str) -> None:
        """Beside the file that was opened, since the paths in a design start there."""
        assert self.offer
        ruleset, file = self.offer.name, self.file.with_name(name)
        earlier = f"# {self.desk.language.say('A design for {ruleset}.', ruleset=ruleset)}\n"
        if self.opened_as is not None:
            earlier = decode(self.opened_as, name)
        if (named := _RULESET_IN_FIRST_LINE.match(earlier)) and any(
            x.name == named[2] for x in self.desk.offers
        ):
            earlier = named[1] + ruleset + earlier[named.end() :]
        content = design_text(self.values, earlier).encode(errors="replace")
        self.desk.folder.save(file, content, self.opened_as if file == self.file else None)
        is_renamed = file != self.file and "id" not in self.values
        self.file, self.opened_as, self.saved_values = file, content, deepcopy(self.values)
        self._show_file()
        if is_renamed:
            self._judge()

    def _note(self, format_: str) -> tuple[Job, str]:
        request = Request(format_, language=self.desk.language.code)
        return partial(jobs.design_note, self._typed(), request), self.file.stem


def _renamed(value: Any, names: dict[str, str]) -> Any:
    if isinstance(value, dict):
        return {key: _renamed(part, names) for key, part in value.items()}
    if isinstance(value, list):
        return [_renamed(item, names) for item in value]
    return names.get(value, value) if isinstance(value, str) else value
