"""What is declared `integer` is a whole number, or a fault."""

from dataclasses import replace

import numpy as np

from voorschrift.columns import decimals
from voorschrift.columns.data import Column, Lists
from voorschrift.columns.flags import with_fault
from voorschrift_dsl.text.phrases import Phrase
from voorschrift_dsl.text.source import Span


def whole(column: Column, name: str, span: Span | None) -> Column:
    if isinstance(column.data, Lists):
        return Column(replace(column.data, items=whole(column.data.items, name, span)), column.flags)
    numbers = decimals.whole_if_close(column.array)
    broken = np.asarray(np.isinf(numbers) | (numbers > np.floor(numbers)))
    text = Phrase("`{0}` must be a whole number, not {}", name)
    return Column(numbers, with_fault(column.flags, broken, text, span, numbers))
