"""From a template to a page. All that is not `Markup` is escaped, so users' text stays text."""

import re
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from voorschrift.reports.html.boxes import html
from voorschrift.reports.html.notation import name_box
from voorschrift.reports.wording.language import Language
from voorschrift.version import __version__


def render(template: str, language: Language, **context: object) -> str:
    return _environment(language).get_template(template).render(**context)


@cache
def _environment(language: Language) -> Environment:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals |= {"language": language, "say": language.say, "version": __version__}
    environment.filters |= {
        "symbol": lambda name: html(name_box(name)),
        "wording": language.wording,
        "verdict": language.verdict,
        "unity": language.unity,
        "counted": language.count,
        "prose": _prose,
        "css_text": _css_text,
    }
    return environment


def _prose(text: str) -> Markup:
    """Messages put names between backticks."""
    return Markup(re.sub(r"`([^`]+)`", r"<code>\1</code>", str(escape(text))))


def _css_text(text: str) -> Markup:
    """A string in a style sheet, where HTML's escapes mean nothing."""
    return Markup('"' + re.sub(r"[^A-Za-z0-9 ]", lambda odd: f"\\{ord(odd[0]):06x} ", text) + '"')
