"""Where rulesets are looked for."""

import os
from collections.abc import Iterable
from datetime import date
from pathlib import Path

from voorschrift_dsl.loading.library import Library
from voorschrift_dsl.text.diagnostics import VoorschriftError


def built_in_folder() -> Path:
    """Inside the package once it is installed; at the top of a checkout."""
    package = Path(__file__).resolve().parent
    return package / "rulesets" if (package / "rulesets").is_dir() else package.parents[1] / "rulesets"


def library(folders: Iterable[str | os.PathLike[str]] = (), on: date | str | None = None) -> Library:
    paths = [Path(folder) for folder in folders]
    for path in paths:
        if not path.is_dir():
            raise VoorschriftError(f"{path}: no such folder")
    try:
        day = date.fromisoformat(on) if isinstance(on, str) else on
    except ValueError:
        raise VoorschriftError(f"`{on}` is not a date; write year-month-day, as in 2017-07-01") from None
    return Library([*paths, built_in_folder()], day)


def is_hidden(path: Path) -> bool:
    """Whether a search through a folder should pass this file by."""
    return any(part.startswith(".") or part == "site-packages" for part in path.parts)
