"""What the reader asks of a report, beyond its results."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from voorschrift.readers.project import Project
from voorschrift.reports.wording.language import Language
from voorschrift_dsl.tree.program import Symbol


@dataclass(frozen=True)
class Wishes:
    language: Language
    explained: Sequence[Symbol] = ()  # further values to work out
    project: Project = field(default_factory=dict)  # goes before what the designs say
    trace: bool = False
