"""Try a revision."""

import json
import re
from dataclasses import asdict
from functools import partial
from pathlib import Path

from nicegui import ui

from voorschrift.workbench.jobs import revision as jobs
from voorschrift.workbench.jobs.rulesets import Offer
from voorschrift.workbench.pages import controls
from voorschrift.workbench.pages.activity import Activity, Desk, LivePanel, box
from voorschrift.workbench.pages.portfolio import DesignEndings
from voorschrift.workbench.workers import Job

_TYPING = 0.3  # seconds
_WHY = re.compile(r'\n\s+why(\s+(nl\s+)?"(\\.|[^"\\])*")+')
_VERSION = re.compile(r"^(ruleset\s+[\w-]+@[\w.-]+)", re.MULTILINE)


class RevisionPage:
    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        self.offer: Offer | None = None
        self.old: Path | jobs.TypedRules | None = None
        self.old_name = ""
        self.text = self.saved_text = ""
        self.file = Path("draft.vrs")
        self.copied_from: Path | None = None  # until it is saved, a copy finds its files there
        self.companions: dict[str, bytes] = {}
        self.inherited: dict[str, str] = {}
        self.opened_as: bytes | None = None
        self.designs: Path | None = None
        self.view, self.is_sound = "rule", False

    def draw(self) -> None:
        desk, say = self.desk, self.desk.language.say
        self.discarding = controls.Discarding(desk, lambda: self.text != self.saved_text)
        with box("toolbar") as toolbar:
            self.chooser = controls.RulesetChooser(desk, self.offer, self._choose)
            self.starters = [
                controls.button(say("Amend"), "post_add", lambda: self.discarding.then(self._amend)),
                controls.button(say("Edit"), "edit", lambda: self.discarding.then(self._edit)),
            ]
            self.saving = controls.SaveControls(desk, ".vrs", self._save)
        self.errands = Activity(desk)
        with toolbar:
            self.download = controls.download_menu(
                self.errands, say("Report"), controls.REPORT_FORMATS, self._report
            )
        with box("halves"):
            with box("half editing"):
                self.replacing = ui.select([], with_input=True, on_change=lambda e: self._replace(e.value))
                self.replacing.props["placeholder"] = say("Replace a rule…")
                self.replacing.visible = False
                self.editor = ui.codemirror(self.text, indent="  ", line_wrapping=True, theme="githubLight")
                self.editor.classes("edits").on_value_change(lambda e: self._changed(e.value))
                self.lint = LivePanel(desk)
                with self.lint.element:
                    self.lint.add("lint", box("lint"))
            with box("half"):
                self._draw_views()
        ui.run_javascript(f"workbench.highlight({self.editor.id})")
        self._changed(self.text)

    def _draw_views(self) -> None:
        say = self.desk.language.say
        views = {"rule": say("Rule"), "tests": say("Tests"), "proof": say("Difference and proof")}
        views["flips"] = say("Designs that flip")
        controls.tab_bar(views, self.view, self._look).props("dense align=left")
        with box("toolbar") as self.against:
            self.against_name = ui.label().classes("file")
            self.opener = controls.open_menu(self.desk, say("Designs"), DesignEndings(), self._take_designs)
        self.outcome = LivePanel(self.desk, ["report"])

    def _choose(self, offer: Offer) -> None:
        self.offer = offer
        self._show_state()
        self.discarding.then(self._edit if offer.is_own else self._amend)

    def _amend(self) -> None:
        assert self.offer
        say, offer = self.desk.language.say, self.offer
        name = f"{offer.name}-{say('draft')}"
        lines = [
            f"ruleset {name} amends {offer.name}",
            f'  label "{say("Draft of a revision")}"',
            "  standing proposal",
        ]
        self.old, self.old_name = offer.path, offer.name
        home = offer.path.parent if offer.is_own else Path()
        self._start("\n".join(lines) + "\n\n", home / f"{name.replace('@', '-')}.vrs")

    def _edit(self) -> None:
        """A built-in ruleset is edited as a copy, under a version of its own."""
        assert self.offer
        offer, say = self.offer, self.desk.language.say

        def take(opened: jobs.OpenedRules) -> None:
            if not offer.is_own:
                self.old, self.old_name = offer.path, offer.name
                text = _VERSION.sub(rf"\1-{say('draft')}", opened.text, count=1)
                # A copy of a law is no law.
                text = re.sub(r"(?m)^(\s+standing\s+)(law|former)\b", r"\1proposal", text, count=1)
                self._start(text, Path(f"{offer.name.replace('@', '-')}-{say('draft')}.vrs"), None, opened)
                return
            base = next((x for x in self.desk.offers if x.path == opened.amends), None)
            self.old = base.path if base else jobs.TypedRules(opened.text, offer.path)
            self.old_name = base.name if base else say("{name} as it was opened", name=offer.name)
            self._start(opened.text, offer.path, opened.content)

        self.errands.start(partial(jobs.opened_rules, offer.path), take)

    def _start(
        self, text: str, file: Path, content: bytes | None = None, copied: jobs.OpenedRules | None = None
    ) -> None:
        self.copied_from = self.offer.path if copied and self.offer else None
        self.companions = copied.companions if copied else {}
        self.saved_text, self.file, self.opened_as = text, file, content
        self.outcome.clear()
        self.editor.value = text
        self._changed(text)

    def _replace(self, title: str | None) -> None:
        if title in self.inherited:
            # The reason for the old rule is none for the new one.
            rule = _WHY.sub("", self.inherited[title])
            why = f'  why "{self.desk.language.say("The reason.")}"'
            self.editor.value = f"{self.text.rstrip()}\n\nreplace {rule}\n{why}\n"
            self.editor.reveal_line(self.editor.value.count("\n"))
            self.replacing.value = None

    def _typed(self) -> jobs.TypedRules:
        return jobs.TypedRules(self.text, self.copied_from or self.file)

    def _changed(self, text: str) -> None:
        self.text, self.is_sound = text, False
        self._show_state()
        self.outcome.outdate()
        if self.old:
            self.lint.follow(partial(jobs.lint, self._typed(), self.desk.language), self._linted, _TYPING)
        else:
            self.outcome.clear(self.desk.language.say("Choose the ruleset that you want to revise."))

    def _show_state(self) -> None:
        say = self.desk.language.say
        self.saving.show(
            self.file.name, is_known=self.opened_as is not None, is_changed=self.text != self.saved_text
        )
        for each in self.starters:
            each.enabled = self.offer is not None
        for each in (*self.saving.buttons, self.download):
            each.enabled = self.old is not None
        self.against.visible = self.old is not None and self.view in ("proof", "flips")
        self.opener.visible = self.view == "flips"
        designs = f" · {self.designs.name}" if self.designs and self.view == "flips" else ""
        self.against_name.text = say("Compared with {name}", name=self.old_name) + designs

    def _linted(self, linted: jobs.Linted) -> None:
        marks, self.inherited = linted.marks, linted.inherited
        self.replacing.set_options(list(self.inherited))
        self.replacing.visible = bool(self.inherited)
        ui.run_javascript(f"workbench.mark({self.editor.id}, {json.dumps([*map(asdict, marks)])})")
        self.lint.parts["lint"].clear()
        with self.lint.parts["lint"]:
            for mark in marks[:100]:
                with box(f"mark {mark.level}", "button") as line:
                    ui.label(mark.place).classes("place")
                    ui.label(mark.text)
                if mark.span:
                    line.on("click", partial(self.editor.reveal_line, mark.span[0]), [])
            if not marks:
                ui.label(self.desk.language.say("No errors and no warnings.")).classes("clean")
        self.lint.make_current("lint")
        was_sound, self.is_sound = self.is_sound, all(mark.level != "error" for mark in marks)
        if not self.is_sound:
            self.outcome.clear(self.desk.language.say("Mend the errors under the text first."))
        elif not was_sound:
            self._compute()

    def _look(self, view: str) -> None:
        self.view = view
        self._show_state()
        if self.is_sound:
            self.outcome.clear()
            self._compute()

    def _take_designs(self, path: Path) -> None:
        self.designs = path
        self._look("flips")

    def _revising(self) -> jobs.Revising:
        assert self.old
        return jobs.Revising(self.old, self._typed(), self.designs if self.view == "flips" else None)

    def _compute(self) -> None:
        language = self.desk.language
        if self.view == "flips" and not self.designs:
            self.outcome.clear(language.say("Open a file of designs, to see which verdicts change."))
        elif self.view in ("proof", "flips"):
            self.outcome.follow(partial(jobs.difference, self._revising(), language))
        else:
            self.outcome.follow(
                partial(jobs.typeset if self.view == "rule" else jobs.run_trials, self._typed(), language)
            )

    def _save(self, name: str) -> None:
        file, content = self.file.with_name(name), self.text.encode(errors="replace")
        for companion, its_content in self.companions.items():
            self.desk.folder.save(file.parent / companion, its_content, None)
        self.desk.folder.save(file, content, self.opened_as if file == self.file else None)
        is_moved = file != self._typed().file
        self.file, self.opened_as, self.saved_text = file, content, self.text
        self.copied_from, self.companions = None, {}
        self._show_state()
        if is_moved:
            self._changed(self.text)

    def _report(self, format_: str) -> tuple[Job, str]:
        return partial(jobs.revision_report, self._revising(), format_, self.desk.language), self.file.stem
