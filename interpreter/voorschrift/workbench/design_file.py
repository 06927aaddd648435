"""A design as it is being edited, and as the text of a file."""

import math
import re
import tomllib
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Any, TypeAlias

import tomlkit

from voorschrift.readers.cells import split_header
from voorschrift.readers.to_grid.toml_and_json import inline
from voorschrift.reports.blank.toml_file import toml_value
from voorschrift.workbench.jobs.fields import FormField

Route: TypeAlias = tuple[str | int, ...]  # from the design down to one value

_PLAIN_NUMBER = re.compile(r"[-+]?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][-+]?[0-9]{1,3})?")
_MAY_BE_THOUSANDS = re.compile(r"^([-+]?[1-9][0-9]{0,2})\.([0-9]{3})(?![0-9.,eE])")


def route_text(route: Route) -> str:
    """As the messages of the reader have it."""
    return "".join(f"[{x + 1}]" if isinstance(x, int) else f".{x}" for x in route)[1:]


def written_key(values: Any, name: str) -> str:
    """A key may carry a unit."""
    keys = values if isinstance(values, dict) else ()
    return next((key for key in keys if split_header(key)[0] == name), name)


def value_at(values: Any, route: Route) -> Any:
    for step in route:
        if isinstance(step, int):
            values = values[step] if isinstance(values, list) and step < len(values) else None
        else:
            values = values.get(written_key(values, step)) if isinstance(values, dict) else None
    return values


def put(values: dict[str, Any], route: Route, value: Any) -> None:
    """None takes a key away, and with it a record inside an item that has no other."""
    holder, last = value_at(values, route[:-1]), route[-1]
    if isinstance(last, int):
        holder[last] = "" if value is None else value
    elif not isinstance(holder, dict):
        if value is not None:
            put(values, route[:-1], {last: value})
    elif value is not None:
        holder[written_key(holder, last)] = value
    else:
        holder.pop(written_key(holder, last), None)
        if not holder and any(isinstance(x, int) for x in route[:-2]) and isinstance(route[-2], str):
            put(values, route[:-1], None)


def typed_value(text: str, field: FormField, language: str) -> Any:
    """What is no plain number or list stays text, for the reader to read or to refuse."""
    text = text.strip()
    if not text or field.kind == "text":
        return text or None
    if text.startswith(("[", "{")):
        with suppress(ValueError):
            return inline(text)
        return text
    if language == "nl" and _MAY_BE_THOUSANDS.match(text):
        # To a Dutch hand 1.250 may be 1250. The reader refuses 1,250 for the same doubt.
        return text.replace(".", ",", 1)
    number = text.replace(",", ".") if language == "nl" else text
    if _PLAIN_NUMBER.fullmatch(number) and math.isfinite(float(number)):
        return int(number) if number.lstrip("+-").isdigit() else float(number)
    return {"true": True, "false": False}.get(text, text)


def shown_text(value: Any, language: str) -> str:
    if isinstance(value, float):
        return toml_value(value).strip('"').replace(".", "," if language == "nl" else ".")
    if isinstance(value, list | dict | bool):
        with suppress(TypeError):  # a date inside it
            return toml_value(value)
    return "" if value is None else str(value)


def tidied(values: Any) -> Any:
    """Without the nulls of JSON and YAML, which TOML cannot hold and which mean an empty cell."""
    if isinstance(values, dict):
        return {str(key): tidied(x) for key, x in values.items() if x is not None}
    return ["" if x is None else tidied(x) for x in values] if isinstance(values, list) else values


def gather_fields(values: dict[str, Any], records: Collection[str]) -> None:
    """Puts a key such as `"line.mode"` in its record, where the form shows it."""
    for key in list(values):
        head, _, rest = key.partition(".")
        record = values.get(head, {})
        if rest and "." not in rest and head in records and isinstance(record, dict) and rest not in record:
            values[head] = record | {rest: values.pop(key)}


def design_text(values: dict[str, Any], earlier: str) -> str:
    """What did not change stays as it stands in `earlier`, with its comments."""
    with suppress(ValueError, TypeError, tomlkit.exceptions.TOMLKitError):
        document = tomlkit.parse(earlier)
        _update(document, tomllib.loads(earlier), values)
        if tomllib.loads(text := tomlkit.dumps(document)) == values:
            return text
    return tomlkit.dumps(values)


def _update(document: Any, old: Mapping[Any, Any], new: Mapping[Any, Any]) -> None:
    for key in old.keys() - new.keys():
        del document[key]
    for key, value in new.items():
        before = old.get(key)
        if isinstance(value, dict) and isinstance(before, dict):
            _update(document[key], before, value)
        elif isinstance(value, list) and isinstance(before, list) and len(value) == len(before):
            _update(document[key], dict(enumerate(before)), dict(enumerate(value)))
        elif before != value or isinstance(before, bool) != isinstance(value, bool):
            document[key] = value
