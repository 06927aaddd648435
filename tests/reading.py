"""Reports as the text that their reader sees."""

import re
from html import unescape

HOSTILE = "</style></script></title><img src=x onerror=alert(1)> $\\bad$ {n} {0} `<b>`"


def words(page, part=None):
    """The text of a page, or of its first element of the class `part`."""
    page = re.sub(r"<(style|script)\b.*?</\1>", "", page, flags=re.DOTALL)
    if part:
        page = re.search(rf'<(\w+) class="[^"]*\b{part}\b.*?</\1>', page, flags=re.DOTALL)[0]
    page = re.sub(r'</(p|td|th|h\d|small|div|li|a|cite|text|title)>|<span class="below">', " ", page)
    return " ".join(unescape(re.sub(r"<[^>]+>", "", page)).split())
