"""The one way in for every text file."""

import codecs
from pathlib import Path

from voorschrift_dsl.diagnostics import VoorschriftError


def read_text(path: Path) -> str:
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        raise VoorschriftError(f"{path}: no such file") from None
    except (OSError, ValueError) as error:
        raise VoorschriftError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
    return decode(data, str(path))


def decode(data: bytes, name: str) -> str:
    """The text in `data`, with every line ending as a line feed."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return unify_line_endings(text)
    raise VoorschriftError(f"{name}: not a text file in UTF-8, UTF-16 or Windows-1252")


def unify_line_endings(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")
