"""Work in progress, and the panel that shows its outcome only for as long as that is current."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from nicegui import background_tasks, ui

from voorschrift.reports.wording.language import Language
from voorschrift.workbench.folder import WorkFolder
from voorschrift.workbench.jobs.design import Shown
from voorschrift.workbench.jobs.rulesets import Offer
from voorschrift.workbench.workers import Headway, Job, Sourced, Stamps, Workers, have_changed
from voorschrift_dsl.text.diagnostics import VoorschriftError

_LOOK_AT_FILES = 1.0  # seconds


@dataclass
class Desk:
    """What the three jobs of one page share."""

    folder: WorkFolder
    workers: Workers
    language: Language
    offers: list[Offer] = field(default_factory=list)

    def complain(self, error: VoorschriftError) -> None:
        close = self.language.say("Close")
        ui.notify(
            self.language.message(error.args[0]),
            type="negative",
            multi_line=True,
            timeout=0,
            close_button=close,
        )


def box(classes: str = "", tag: str = "div") -> ui.element:
    return ui.element(tag).classes(classes)


class Activity:
    """Runs one job at a time, with a bar that shows how far it is and can stop it."""

    def __init__(self, desk: Desk) -> None:
        self.desk, self.stamps = desk, Stamps()
        self._task: asyncio.Task[None] | None = None
        with box("activity").props("role=status") as self.bar:
            self._what = ui.label()
            self._share = ui.linear_progress(show_value=False).props("instant-feedback")
            ui.button(desk.language.say("Stop"), on_click=self.stop).props("flat dense")
        self.bar.visible = False

    def start(self, job: Job, show: Callable[[Any], None], delay: float = 0) -> None:
        self.cancel()
        self._tell(Headway("", None))
        self.bar.visible = True
        self._task = background_tasks.create(self._run(job, show, delay))

    def cancel(self) -> None:
        if self._task:
            self._task.cancel()
        self._task, self.stamps, self.bar.visible = None, {}, False

    def stop(self) -> None:
        self.cancel()

    def fail(self, error: VoorschriftError) -> None:
        self.desk.complain(error)

    def _tell(self, headway: Headway) -> None:
        say = self.desk.language.say
        what = self.desk.language.message(headway.what)
        self._what.text = f"{say('Calculating')}: {what}" if what else f"{say('Calculating')}…"
        self._share.value = headway.share or 0
        self._share.props.set_bool("indeterminate", headway.share is None)

    async def _run(self, job: Job, show: Callable[[Any], None], delay: float) -> None:
        task = asyncio.current_task()

        def tell(message: Sourced | Headway) -> None:
            if self.bar.is_deleted or task is not self._task:
                raise asyncio.CancelledError
            if isinstance(message, Headway):
                self._tell(message)
                return
            self.stamps = message.stamps
            if message.answer is not None:
                show(message.answer)

        await asyncio.sleep(delay)
        with self.bar.client:
            try:
                await self.desk.workers.run(job, tell)
            except VoorschriftError as error:
                if not self.bar.is_deleted:
                    self.fail(error)
        if task is self._task and not self.bar.is_deleted:
            self.bar.visible = False


class LivePanel(Activity):
    """Each part is greyed from the moment that the input or a file changes, until it is computed again."""

    def __init__(self, desk: Desk, parts: Sequence[str] = ()) -> None:
        self._again: Callable[[], None] = lambda: None
        self.parts: dict[str, ui.element] = {}
        with box("panel") as self.element:
            super().__init__(desk)
            with box("halted") as self._halted:
                ui.label(desk.language.say("Stopped. What is grey is out of date."))
                ui.button(desk.language.say("Calculate"), on_click=lambda: self._again()).props("flat dense")
            self._fault = ui.label().classes("refusal").props("role=alert")
            self._halted.visible = self._fault.visible = False
            for name in parts:
                self.add(name, ui.html(sanitize=False))  # the writer of the reports escapes all text
            ui.timer(_LOOK_AT_FILES, self._look_at_files)

    def add(self, name: str, element: ui.element) -> None:
        self.parts[name] = element.classes("part").props(f"data-part={name}")
        element.visible = False

    def follow(self, job: Job, show: Callable[[Any], None] | None = None, delay: float = 0) -> None:
        self.outdate()
        self._again = lambda: self.follow(job, show)
        self.start(job, show or self.show, delay)

    def outdate(self) -> None:
        self.cancel()
        self._halted.visible = False
        for part in (*self.parts.values(), self._fault):
            part.classes("stale").props.set_optional("data-stale", self.desk.language.say("Out of date"))

    def clear(self, why: str = "") -> None:
        self.outdate()
        self._empty(why, is_fault=False)

    def show(self, shown: Shown) -> None:
        part = self.parts[shown.part]
        assert isinstance(part, ui.html)
        part.content = shown.html
        self.make_current(shown.part)

    def make_current(self, *names: str) -> None:
        for name in names:
            self.parts[name].classes(remove="stale").visible = True
        self._fault.visible = False

    def stop(self) -> None:
        stamps = self.stamps
        self.cancel()
        self.stamps, self._halted.visible = stamps, True

    def fail(self, error: VoorschriftError) -> None:
        self._empty(self.desk.language.message(error.args[0]), is_fault=True)

    def _empty(self, why: str, *, is_fault: bool) -> None:
        for part in self.parts.values():
            part.visible = False
        self._fault.classes("refusal" if is_fault else "invitation", remove="refusal invitation stale")
        self._fault.text = why
        self._fault.visible = bool(why)

    def _look_at_files(self) -> None:
        if self.bar.client.has_socket_connection and have_changed(self.stamps):
            self._again()
