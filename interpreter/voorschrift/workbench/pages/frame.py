"""The page: its head, and a tab for each job."""

from functools import partial

from nicegui import ui

from voorschrift.reports.wording.language import Language
from voorschrift.workbench.folder import WorkFolder
from voorschrift.workbench.jobs.rulesets import Offer, catalogue
from voorschrift.workbench.pages.activity import Activity, Desk, box
from voorschrift.workbench.pages.controls import tab_bar
from voorschrift.workbench.pages.design import DesignPage
from voorschrift.workbench.pages.portfolio import PortfolioPage
from voorschrift.workbench.pages.revision import RevisionPage
from voorschrift.workbench.workers import Workers

ui.button.default_props("no-caps unelevated")
ui.input.default_props("dense outlined hide-bottom-space")
ui.select.default_props("dense outlined options-dense hide-bottom-space")


class Workbench:
    def __init__(self, folder: WorkFolder, workers: Workers, language: str) -> None:
        self.desk = desk = Desk(folder, workers, Language(language))
        self.pages: dict[str, DesignPage | PortfolioPage | RevisionPage] = {
            "design": DesignPage(desk),
            "portfolio": PortfolioPage(desk),
            "revision": RevisionPage(desk),
        }
        self.tab = "design"
        ui.add_head_html('<link rel="stylesheet" href="/static/workbench.css">')
        ui.add_head_html('<script src="/static/workbench.js"></script>')
        ui.colors(primary="#1f4e79", negative="#b3261e")
        # Events come in order, so by this answer the server has greyed what the key made stale.
        ui.on("typed", lambda event: ui.run_javascript(f"workbench.heard({int(event.args)})"))
        self.root = box("workbench")
        self._draw()

    def _draw(self) -> None:
        desk, say = self.desk, self.desk.language.say
        titles = {"design": say("Check a design"), "portfolio": say("Check a portfolio")}
        self.root.clear()
        self.root.props(f"lang={desk.language.code}")
        self.drawn: dict[str, ui.element] = {}
        with self.root:
            with box(tag="header"):
                ui.label("voorschrift").classes("brand")
                tab_bar(titles | {"revision": say("Try a revision")}, self.tab, self._turn_to)
                ui.label(desk.folder.root.name).classes("folder").props["title"] = str(desk.folder.root)
                languages = ui.toggle({"nl": "NL", "en": "EN"}, value=desk.language.code)
                languages.props("dense unelevated toggle-color=white toggle-text-color=primary")
                languages.on_value_change(lambda e: self._speak(e.value))
            self.main = box(tag="main")
            with box(tag="footer"):
                ui.label(say("This is no official implementation of a norm: the cited documents govern."))
            listing = Activity(desk)
            listing.bar.classes("unseen")
        listing.start(partial(catalogue, desk.language), self._take_offers)
        self._turn_to(self.tab)

    def _take_offers(self, offers: list[Offer]) -> None:
        self.desk.offers = offers
        by_path = {offer.path: offer for offer in offers}
        for name, page in self.pages.items():
            page.offer = page.offer and by_path.get(page.offer.path, page.offer)
            if name in self.drawn:
                page.chooser.show(page.offer)

    def _turn_to(self, tab: str) -> None:
        self.tab = tab
        if tab not in self.drawn:
            with self.main, box("job").props(f"data-job={tab}") as self.drawn[tab]:
                self.pages[tab].draw()
        for name, element in self.drawn.items():
            element.visible = name == tab

    def _speak(self, language: str) -> None:
        self.desk.language = Language(language)
        self._draw()
