"""All that a model imports. docs/models.md is the guide.

A model with a file format also imports `extension.files`, and one with a picture `extension.drawing`.
"""

from voorschrift.columns.data import Coded
from voorschrift.columns.flags import Array
from voorschrift.plugins.hooks import Flat, Flattened, ModelError, Notes, made_up, vectorised
from voorschrift_dsl.text.phrases import Phrase, strung

__all__ = [
    "Array",
    "Coded",
    "Flat",
    "Flattened",
    "ModelError",
    "Notes",
    "Phrase",
    "made_up",
    "strung",
    "vectorised",
]
