"""What the wall's kernels add to `models.compiling`."""

import hashlib
from pathlib import Path

from voorschrift.models import compiling
from voorschrift.models.compiling import F, compiled

__all__ = ["compiled", "entry", "source_digest"]


def source_digest(*beside: str) -> str:
    """numba sees only a change in the file of the entry, and in what the entry closes over."""
    files = [file for module in (__file__, *beside) for file in sorted(Path(module).parent.glob("*.py"))]
    files.append(Path(compiling.__file__))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def entry(function: F) -> F:
    return compiling.entry(function, "Compiling the wall model. This happens once, and takes up to a minute.")
