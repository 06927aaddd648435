"""Check a portfolio."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import ui

from voorschrift.plugins.code import design_endings
from voorschrift.readers.cells import TABLE_ENDINGS
from voorschrift.reports.document.blocks import Series, plain
from voorschrift.reports.formats import Request
from voorschrift.reports.writers.html import line_html
from voorschrift.workbench.design_file import shown_text, typed_value
from voorschrift.workbench.jobs import portfolio as jobs
from voorschrift.workbench.jobs.design import DOCUMENT_ENDINGS, NOTE_PARTS, Shown
from voorschrift.workbench.jobs.fields import FormField
from voorschrift.workbench.jobs.rulesets import Offer
from voorschrift.workbench.pages import controls
from voorschrift.workbench.pages.activity import Activity, Desk, LivePanel, box
from voorschrift.workbench.workers import Job

_TYPING = 0.4  # seconds
_WIDTHS = {"id": 220, "verdict": 135, "unity": 80, "number": 115, "name": 220, "text": 140, "remark": 420}


class DesignEndings:
    """Those of the models are looked up only when they are needed, since that imports the models."""

    def __contains__(self, ending: object) -> bool:
        return ending in (*TABLE_ENDINGS, *DOCUMENT_ENDINGS) or ending in design_endings()


class PortfolioPage:
    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        self.offer: Offer | None = None
        self.stock: jobs.PortfolioFile | None = None
        self.rows: list[dict[str, Any]] = []
        self.places: list[tuple[str, int]] = []
        self.place: tuple[str, int] | None = None

    def draw(self) -> None:
        desk, say = self.desk, self.desk.language.say
        self.matching: jobs.Matching | None = None
        with box("toolbar") as toolbar:
            self.chooser = controls.RulesetChooser(desk, self.offer, self._choose)
            controls.open_menu(desk, say("Open"), DesignEndings(), self._open)
            self.adding = controls.open_menu(desk, say("Add a file"), DesignEndings(), self._add)
            self.file_name = ui.label().classes("file")
        self.errands = Activity(desk)
        formats = {"xlsx": "Excel", "csv-nl": say("CSV for Dutch Excel"), "csv": "CSV"}
        with toolbar:
            self.download = controls.download_menu(
                self.errands, say("Results"), formats | controls.REPORT_FORMATS, partial(self._report, False)
            )
        with box("halves portfolio") as whole:
            with box("half edits"):
                with box("dropzone"):
                    controls.file_button(say("Drop a workbook or a CSV file here"))
                self.options, self.columns = box("form"), box("form")
            with box("half"):
                self._draw_outcome()
        controls.accept_drops(whole, desk, Path, lambda name: self._open(Path(name)))
        with ui.dialog().props("position=right full-height") as self.dialog, ui.card().classes("one"):
            with box("toolbar") as toolbar:
                self.title = ui.label().classes("heading")
            errands = Activity(desk)
            with toolbar:
                controls.download_menu(
                    errands, say("Note"), controls.REPORT_FORMATS, partial(self._report, True)
                )
                controls.button(say("Close"), "close", self.dialog.close)
            self.one = LivePanel(desk, NOTE_PARTS)
        self.dialog.on("hide", self.one.cancel, [])
        self._draw_options()
        self._check()

    def _draw_outcome(self) -> None:
        language, say = self.desk.language, self.desk.language.say
        self.outcome = LivePanel(self.desk, ["totals"])
        with self.outcome.element:
            with box() as listing:
                with box("toolbar"):
                    self.search = ui.input(placeholder=say("Filter"), on_change=self._filter).props(
                        "debounce=200"
                    )
                    verdicts = {x: language.verdict(x) for x in ("pass", "fail", "out_of_scope", "error")}
                    self.verdict = ui.select(
                        {"": say("All verdicts")} | verdicts, value="", on_change=self._filter
                    )
                    self.count = ui.label().classes("file")
                self.table = box()
            self.outcome.add("listing", listing)
            for name in ("remarks", "pictures"):
                self.outcome.add(name, ui.html(sanitize=False))

    def _choose(self, offer: Offer) -> None:
        is_related = self.offer is not None and self.offer.subject == offer.subject
        self.offer = offer
        if self.stock:
            self.stock = replace(self.stock, ruleset=offer.path)
            self.stock = self.stock if is_related else replace(self.stock, columns={}, shared={})
        self._check()

    def _open(self, path: Path) -> None:
        self.stock, self.matching = jobs.PortfolioFile(self.offer.path if self.offer else Path(), path), None
        self.columns.clear()
        self.outcome.clear()
        self._draw_options()
        self._check()
        if not self.offer:
            self.chooser.open()

    def _add(self, path: Path) -> None:
        if self.stock and path not in (self.stock.file, *self.stock.further):
            self._check(further=(*self.stock.further, path))

    def _check(self, delay: float = 0, **changes: Any) -> None:
        if self.stock:
            self.stock = replace(self.stock, **changes)
            self.file_name.text = ", ".join(x.name for x in (self.stock.file, *self.stock.further))
        self.download.enabled = self.adding.enabled = bool(self.offer and self.stock)
        if self.offer and self.stock:
            self.outcome.follow(partial(jobs.survey, self.stock, self.desk.language), self._show, delay)
        else:
            self.outcome.clear(
                self.desk.language.say("Choose a ruleset, and drop a table with a design in each row.")
            )

    def _show(self, answer: jobs.Matching | jobs.Listing | Shown) -> None:
        if isinstance(answer, Shown):
            self.outcome.show(answer)
        elif isinstance(answer, jobs.Listing):
            self._draw_table(answer)
        elif answer != self.matching:
            self.matching = answer
            self._draw_matching(answer)

    def _draw_options(self) -> None:
        say, stock = self.desk.language.say, self.stock
        self.options.clear()
        if not stock:
            return
        with self.options:
            if stock.file.suffix.lower().startswith(".xls"):
                with _line(say("Sheet")):
                    sheet = ui.input(value=stock.sheet or "", placeholder=say("as found"))
                    sheet.on_value_change(lambda e: self._check(_TYPING, sheet=e.value or None))
            with _line(say("Decimal mark")):
                marks = {"": say("as found"), "comma": say("comma"), "point": say("point")}
                mark = ui.select(marks, value=stock.decimal_mark or "")
                mark.on_value_change(lambda e: self._check(decimal_mark=e.value or None))

    def _draw_matching(self, matching: jobs.Matching) -> None:
        assert self.stock
        say, stock = self.desk.language.say, self.stock
        inputs = {key: f"{key}: {label}" if label else key for key, label in matching.inputs.items()}

        def share(key: str | None) -> None:
            if key and key not in drawn:
                drawn.add(key)
                with lines, _line(key, matching.inputs.get(key, "")) as line:
                    line.props["data-input"] = key
                    ui.input(value=stock.shared.get(key, ""), on_change=partial(self._share, key))

        drawn: set[str] = set()
        self.columns.clear()
        with self.columns:
            ui.label(say("Without a column: one value for all designs")).classes("subject")
            lines = box()
            for key in [*matching.lacking, *stock.shared]:
                share(key)
            other: ui.select = ui.select(
                {key: title for key, title in inputs.items() if key != "id"},
                with_input=True,
                on_change=lambda e: share(e.value),
            )
            other.on_value_change(lambda: other.set_value(None))
            other.props["placeholder"] = say("Another input…")
            ui.label(say("Columns, and what they are read as")).classes("subject")
            for header, (meant, first) in sorted(matching.headers.items(), key=lambda x: bool(x[1][0])):
                with _line(header, first) as line:
                    line.props["data-header"] = header
                    choice = ui.select(
                        inputs | ({meant: inputs.get(meant, meant)} if meant else {}),
                        value=stock.columns.get(header) if stock.columns.get(header) in inputs else meant,
                        clearable=not meant,
                        on_change=partial(self._match, header),
                    )
                    choice.classes("choice").style(f'--default: "{say("not used")}"')

    def _share(self, key: str, event: Any) -> None:
        assert self.stock
        value = shown_text(typed_value(event.value or "", FormField(key), self.desk.language.code), "en")
        self._check(_TYPING, shared={name: x for name, x in (self.stock.shared | {key: value}).items() if x})

    def _match(self, header: str, event: Any) -> None:
        assert self.stock
        columns = {name: x for name, x in (self.stock.columns | {header: event.value}).items() if x}
        # A value for all designs would go before the column.
        taken = (event.value, str(event.value).partition(".")[0])
        self.matching = None
        self._check(
            columns=columns, shared={key: x for key, x in self.stock.shared.items() if key not in taken}
        )

    def _draw_table(self, listing: jobs.Listing) -> None:
        language, self.places = self.desk.language, listing.places
        self.rows = [{"at": at} for at in range(len(listing.places))]
        for n, series in enumerate(listing.columns):
            for row, text, key in zip(self.rows, series.texts, series.keys or series.texts, strict=True):
                row[f"text{n}"], row[f"key{n}"] = text, key
                if series.kind == "verdict":
                    row["verdict"], row[f"text{n}"] = text, language.verdict(text)
        options = {
            "columnDefs": [_column(n, series) for n, series in enumerate(listing.columns)],
            "rowData": self._filtered(),
            "rowHeight": 28,
            "headerHeight": 34,
            "overlayNoRowsTemplate": language.say("No design fits the filter."),
        }
        self.table.clear()
        with self.table:
            self.grid = ui.aggrid(options, theme="balham", auto_size_columns=False).classes("sheet")
        self.grid.style(f"max-height: {28 * len(self.rows) + 60}px")
        self.grid.on("cellClicked", lambda e: self._open_one(e.args["data"]["at"]), ["data"])
        self.outcome.make_current("listing")

    def _filtered(self) -> list[dict[str, Any]]:
        language, words = self.desk.language, (self.search.value or "").casefold().split()

        def fits(row: dict[str, Any]) -> bool:
            text = " ".join(x for key, x in row.items() if key.startswith("text")).casefold()
            return self.verdict.value in ("", row["verdict"]) and all(word in text for word in words)

        rows = list(filter(fits, self.rows))
        shown, total = language.count(len(rows)), language.count(len(self.rows))
        self.count.text = language.say("{shown} of {n} designs. Click one to open it.", shown=shown, n=total)
        return rows

    def _filter(self) -> None:
        self.grid.run_grid_method("setGridOption", "rowData", self._filtered())

    def _open_one(self, at: int) -> None:
        assert self.stock
        self.place = self.places[at]
        self.title.text = self.place[0]
        self.one.clear()
        self.one.follow(partial(jobs.judge_one, self.stock, self.place, self.desk.language))
        self.dialog.open()

    def _report(self, is_of_one: bool, format_: str) -> tuple[Job, str]:
        assert self.stock
        language, place = self.desk.language, self.place if is_of_one else None
        job = partial(jobs.stock_report, self.stock, place, Request(format_, language=language.code))
        return job, place[0] if place else f"{self.stock.file.stem} {language.say('Results').lower()}"


def _line(title: str, aside: str = "") -> ui.element:
    with box("pair") as line, box():
        ui.label(title)
        ui.label(aside).classes("aside")
    return line


def _column(n: int, series: Series) -> dict[str, Any]:
    column: dict[str, Any] = {
        "field": f"key{n}",
        "headerName": plain(series.heading),
        "tooltipField": f"text{n}" if series.kind == "remark" else None,
    }
    column |= {
        ":valueFormatter": f"p => p.data.text{n}",
        "cellDataType": False,
        "width": _WIDTHS[series.kind],
    }
    heading = {"html": line_html(series.heading), ":innerHeaderComponent": "workbench.Heading"}
    column["headerComponentParams"] = heading
    if series.kind == "verdict":
        column[":cellClass"] = "p => 'verdict ' + p.data.verdict"
    return column | ({"type": "rightAligned"} if series.is_numeric else {})
