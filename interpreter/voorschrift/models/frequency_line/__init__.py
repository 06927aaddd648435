"""How often in a year each level is exceeded."""

from voorschrift.models.frequency_line.line import TabulatedLine, UnsteadyLineError

__all__ = ["TabulatedLine", "UnsteadyLineError"]
