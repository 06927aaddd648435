"""The text of a cell whose parts differ in font. Run together, 300 with a raised 1 would be 3001."""

import re
from xml.etree.ElementTree import Element

from voorschrift.readers.cells import Unreadable, starts_as_number

_ESCAPED_SIGN = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_RAISED = str.maketrans("0123456789-−()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁽⁾")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def rich_text(item: Element) -> str | Unreadable:
    """Without the phonetic runs, which are no part of the text."""
    space = item.tag[: item.tag.rfind("}") + 1]
    text, struck = item.findtext(space + "t") or "", []
    for run in item.iterfind(space + "r"):
        part = run.findtext(space + "t") or ""
        font = {each.tag.removeprefix(space): each.get("val") for each in run.iterfind(f"{space}rPr/*")}
        if font.get("vertAlign") == "superscript" and part.strip():
            part = part.translate(_RAISED) if re.fullmatch(r"[-−()0-9\s]+", part) else f"^{part}"
        elif font.get("vertAlign") == "subscript" and re.fullmatch(r"[-+−.,0-9\s]+", text):
            part = part.translate(_LOWERED)
        if font.get("strike", "0") not in ("0", "false") and part.strip():
            struck.append(part.strip())
        text += part
    text = _ESCAPED_SIGN.sub(lambda sign: chr(int(sign[1], 16)), text).strip()
    if struck and starts_as_number(text):
        return Unreadable(f"in `{text[:60]}`, `{struck[0][:60]}` is struck out; leave only the value")
    return text
