"""Counts the work of a run, so that no ruleset can hang the program or fill its memory."""

from dataclasses import dataclass

from voorschrift_dsl import limits
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.source import Span

# In units of one operation on one number, which is about two nanoseconds.
STEP = 2_000
LIST_ITEM = 20
PYTHON_CALL = 1_000
SOLVE_STEP = 150_000  # what the root finder itself takes for one trial
SOLVE_ROW = 50
ANALYSIS = 20_000
MODEL_RUN = 200_000
SAMPLED_MODEL_RUN = 10_000  # less than it takes: an analysis bounds its own number of samples

_DESIGNS_PER_LIMIT = 10


@dataclass(slots=True)
class Budget:
    left: float
    list_items: float
    what: str

    @staticmethod
    def for_rules(designs: int, given_items: int = 0) -> "Budget":
        items = limits.LIST_ITEMS + limits.LIST_ITEMS_PER_DESIGN * designs
        items += limits.LIST_ITEMS_PER_GIVEN * given_items
        return Budget(limits.WORK * (1 + designs / _DESIGNS_PER_LIMIT), items, "work")

    @staticmethod
    def for_samples(designs: int) -> "Budget":
        items = 4 * limits.LIST_ITEMS + limits.LIST_ITEMS_PER_DESIGN * designs
        return Budget(limits.SAMPLING_WORK * (1 + designs / _DESIGNS_PER_LIMIT), items, "work in analyses")

    def spend(self, work: float, span: Span) -> None:
        self.left -= work
        if self.left < 0:
            raise VoorschriftError(
                f"{span}: this ruleset takes more than the limit on {self.what} for one run"
            )

    def admit(self, items: float, span: Span, steps: int = 1) -> None:
        """Before making list items, on each of which a formula of so many steps is computed."""
        if (
            items > self.list_items
            or items * min(steps, limits.RULE_DEPTH) > self.list_items * limits.ITEM_STEPS
        ):
            limit = f"{self.list_items:,.0f}, or fewer for a long formula"
            raise VoorschriftError(
                f"{span}: this makes {items:,.0f} list items at once; the limit is {limit}"
            )
        self.spend(items * LIST_ITEM, span)
