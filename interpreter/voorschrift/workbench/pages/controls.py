"""What the three jobs have in their toolbars."""

import json
from collections.abc import Callable, Container, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import ui

from voorschrift.workbench.folder import require_name
from voorschrift.workbench.jobs.rulesets import Offer, catalogue
from voorschrift.workbench.pages.activity import Activity, Desk, box
from voorschrift.workbench.workers import Job
from voorschrift_dsl.text.diagnostics import VoorschriftError

_STANDINGS = ("law", "proposal", "", "former", "study", "part")


def button(text: str, icon: str, on_click: Callable[[], Any] | None = None) -> ui.button:
    return ui.button(text, icon=icon, on_click=on_click).props("flat dense")


def tab_bar(titles: Mapping[str, str], chosen: str, on_choice: Callable[[str], None]) -> ui.tabs:
    with ui.tabs().props("no-caps") as bar:
        for name, title in titles.items():
            ui.tab(name, title)
    bar.set_value(chosen)
    return bar.on_value_change(lambda event: on_choice(str(event.value)))


class RulesetChooser:
    """A button that shows the ruleset, and opens the list of all, by subject and standing."""

    def __init__(self, desk: Desk, chosen: Offer | None, on_choice: Callable[[Offer], None]) -> None:
        self.desk, self.on_choice = desk, on_choice
        self.button = ui.button(on_click=self.open).props("outline icon-right=expand_more").classes("chooser")
        with ui.dialog() as self.dialog, ui.card().classes("catalogue"):
            with box("toolbar"):
                ui.label(desk.language.say("Choose a ruleset")).classes("heading")
                self.search = ui.input(placeholder=desk.language.say("Search"), on_change=self._draw)
                self.search.props("autofocus")
                self.with_parts = ui.checkbox(desk.language.say("Also parts"), on_change=self._draw)
            self.activity = Activity(desk)
            self.list = box("offers")
        self.show(chosen)

    def show(self, offer: Offer | None) -> None:
        self.button.clear()
        with self.button:
            if offer:
                self._describe(offer)
            else:
                ui.label(self.desk.language.say("Choose a ruleset"))

    def _describe(self, offer: Offer) -> None:
        say = self.desk.language.say
        words = {"law": say("in force"), "former": say("former"), "proposal": say("proposal")}
        words |= {"study": say("study"), "part": say("part"), "": say("not stated")}
        ui.label(offer.name).classes("name")
        ui.label(words.get(offer.standing, offer.standing)).classes(f"standing {offer.standing}")
        ui.label(offer.label + (f" ({offer.path})" if offer.is_own else "")).classes("about")

    def open(self) -> None:
        def renew(offers: list[Offer]) -> None:
            self.desk.offers = offers
            if offers != drawn:
                self._draw()

        drawn = self.desk.offers
        self._draw()
        self.dialog.open()
        self.activity.start(partial(catalogue, self.desk.language), renew)

    def _draw(self) -> None:
        words, subject = (self.search.value or "").casefold().split(), None
        rank = {standing: at for at, standing in enumerate(_STANDINGS)}
        self.list.clear()
        with self.list:
            for offer in sorted(self.desk.offers, key=lambda x: (x.subject, rank.get(x.standing, 0))):
                about = f"{offer.name} {offer.label} {offer.subject}".casefold()
                is_wanted = offer.standing != "part" or self.with_parts.value
                if not is_wanted or not all(word in about for word in words):
                    continue
                if subject != offer.subject:
                    subject = offer.subject
                    ui.label(subject or self.desk.language.say("In your folder")).classes("subject")
                with box("offer", "button").on("click", partial(self._choose, offer), []):
                    self._describe(offer)

    def _choose(self, offer: Offer) -> None:
        self.dialog.close()
        self.show(offer)
        self.on_choice(offer)


def accept_drops(
    element: ui.element, desk: Desk, into: Callable[[], Path], take: Callable[[str], None]
) -> None:
    """A file that is dropped on `element`, or picked in it, goes into the folder. `take` gets its name."""

    def arrived(answer: dict[str, str]) -> None:
        if "name" in answer:
            ui.notify(desk.language.say("{name} is in your folder.", name=into() / answer["name"]))
            take(answer["name"])
        else:
            desk.complain(VoorschriftError(answer["refusal"]))

    query = json.dumps({"into": str(into()), "lang": desk.language.code})
    for event in ("drop", "change"):
        element.on(event, lambda e: arrived(e.args), js_handler=f"e => workbench.upload(e, {query}, emit)")
    element.classes("drop")


def file_button(text: str = "") -> None:
    """Inside an element that accepts drops."""
    with box("pick", "label"):
        ui.icon("upload_file")
        ui.label(text).visible = bool(text)
        box(tag="input").props("type=file")


def open_menu(desk: Desk, text: str, endings: Container[str], take: Callable[[Path], None]) -> ui.button:
    """The files of the folder, and a way to bring in another."""

    def take_new(name: str) -> None:
        menu.close()
        take(Path(name))

    def draw() -> None:
        menu.clear()
        with menu:
            for path in desk.folder.files(endings)[:500]:
                ui.menu_item(path.as_posix(), partial(take, path)).props("dense")
            with box() as zone:
                file_button(desk.language.say("Another file…"))
            accept_drops(zone, desk, Path, take_new)

    with button(text, "folder_open", draw) as opener:
        menu = ui.menu()
    return opener


def download_menu(
    activity: Activity, text: str, formats: Mapping[str, str], job: Callable[[str], tuple[Job, str] | None]
) -> ui.button:
    """`job` gets the format, and gives what makes the file with the stem of its name."""

    def download(format_: str) -> None:
        if made := job(format_):
            name = f"{made[1]}.{format_.partition('-')[0]}"
            activity.start(made[0], lambda content: ui.download.content(content, name))

    with button(text, "download") as opener, ui.menu():
        for format_, title in formats.items():
            ui.menu_item(title, partial(download, format_)).props("dense")
    return opener


REPORT_FORMATS = {"docx": "Word", "pdf": "PDF", "html": "HTML"}


class SaveControls:
    """`save` gets the name of the file. A refusal keeps the dialog open, so that nothing is lost."""

    def __init__(self, desk: Desk, ending: str, save: Callable[[str], None]) -> None:
        self.desk, self.ending, self.save = desk, ending, save
        self.name, self.is_known, say = "", False, desk.language.say
        self.buttons = [
            button(say("Save"), "save", lambda: self._save(self.name) if self.is_known else self._ask()),
            button(say("Save as"), "save_as", self._ask),
        ]
        self.state = ui.label()
        with ui.dialog() as self.dialog, ui.card().classes("saving"):
            ui.label(say("Save as")).classes("heading")
            self.entry = ui.input().props("autofocus")
            self.entry.props["aria-label"] = say("File name")
            self.entry.on("keydown.enter", lambda: self._save(self.entry.value or ""))
            self.refusal = ui.label().classes("fault").props("role=alert")
            with box("toolbar"):
                ui.button(say("Save"), on_click=lambda: self._save(self.entry.value or ""))
                ui.button(say("Cancel"), on_click=self.dialog.close).props("flat")

    def show(self, name: str, *, is_known: bool, is_changed: bool) -> None:
        self.name, self.is_known = name, is_known
        self.state.text = name if is_known or is_changed else ""
        self.state.classes(replace="file unsaved" if is_changed else "file")

    def _ask(self, refusal: str = "") -> None:
        if not self.dialog.value:
            self.entry.value = self.name
        self.refusal.text = refusal
        self.dialog.open()

    def _save(self, name: str) -> None:
        name = name.strip()
        name += "" if name.lower().endswith(self.ending) else self.ending
        try:
            require_name(name)
            self.save(name)
        except VoorschriftError as error:
            self._ask(self.desk.language.message(error.args[0]))
        else:
            self.dialog.close()
            ui.notify(self.desk.language.say("{name} is saved.", name=name))


class Discarding:
    """Asks before changes are lost."""

    def __init__(self, desk: Desk, is_changed: Callable[[], bool]) -> None:
        self.is_changed, say = is_changed, desk.language.say
        self.action: Callable[[], None] = lambda: None
        with ui.dialog() as self.dialog, ui.card():
            ui.label(say("Your changes are not saved."))
            with box("toolbar"):
                ui.button(say("Discard them"), on_click=self._go_on)
                ui.button(say("Cancel"), on_click=self.dialog.close).props("flat")

    def then(self, action: Callable[[], None]) -> None:
        self.action = action
        if self.is_changed():
            self.dialog.open()
        else:
            action()

    def _go_on(self) -> None:
        self.dialog.close()
        self.action()
