"""YAML as plain data. But for plain whole numbers, scalars stay text, for the type of the input to read.

YAML's own rules would make 8 of `010`, 90 of `1:30` and false of `no`.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from voorschrift.readers import limits

_NOTHING = ("", "~", "null", "Null", "NULL")
_LETTERS_AS_ONE_VALUE = 20
_PLAIN_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "seq", "map")}
_ERROR_AS_COMMENT = re.compile(r"[:-][ \t]+(#N/[AB])[ \t]*$", re.MULTILINE)


@dataclass(frozen=True)
class _Anchored:
    value: Any
    size: int


def yaml_documents(text: str) -> list[Any]:
    """Raises a ValueError that names the line."""
    if error_value := _ERROR_AS_COMMENT.search(text):
        line = text.count("\n", 0, error_value.start()) + 1
        raise ValueError(f"line {line}: `{error_value[1]}` is no value; give one, or leave it out")
    try:
        return _Composer(yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))).documents()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        hint = "; indent with spaces, not tabs" if re.search(r"^ *\t", text, re.MULTILINE) else ""
        raise ValueError(
            f"line {mark.line + 1 if mark else 1}: not valid YAML: {error.problem}{hint}"
        ) from None
    except yaml.YAMLError as error:
        raise ValueError(" ".join(str(error).split())) from None


class _Composer:
    def __init__(self, events: Iterator[Any]) -> None:
        self.events = events
        self.anchors: dict[str, _Anchored] = {}
        self.size = 0

    def documents(self) -> list[Any]:
        values = [
            self._value(next(self.events), 0) for e in self.events if isinstance(e, yaml.DocumentStartEvent)
        ]
        return [value for value in values if value is not None]

    def _value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise _fault(event, f"`*{event.anchor}` refers to nothing that is complete above it")
            self._count(event, self.anchors[event.anchor or ""].size)
            return self.anchors[event.anchor or ""].value
        if event.tag and event.tag not in _PLAIN_TAGS:
            raise _fault(event, f"the tag `{event.tag}` is not read; a design holds plain values")
        if depth > limits.NESTING:
            raise _fault(event, f"is nested more than {limits.NESTING} deep, the limit")
        before = self.size
        self._count(event, 1 + len(getattr(event, "value", "")) // _LETTERS_AS_ONE_VALUE)
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style else _plain(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._list(depth + 1)
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = _Anchored(value, self.size - before)
        return value

    def _count(self, event: Any, values: int) -> None:
        self.size += values
        if self.size > limits.YAML_VALUES:
            raise _fault(
                event, f"holds more than {limits.YAML_VALUES:,} values, aliases written out, the limit"
            )

    def _list(self, depth: int) -> list[Any]:
        items: list[Any] = []
        gaps: set[bool] = set()
        end = None
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            is_number = isinstance(event, yaml.ScalarEvent) and not event.style and event.value[-1:].isdigit()
            if is_number and end is not None:
                gaps.add(event.start_mark.index - end > 1)
            if len(gaps) > 1:
                raise _fault(event, "a comma parts the items of a list; write decimals with a point")
            end = event.end_mark.index if is_number else None
            items.append(self._value(event, depth))
        return items

    def _mapping(self, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key, value = self._value(event, depth), self._value(next(self.events), depth)
            key = str(key) if isinstance(key, int) else key
            if not isinstance(key, str):
                raise _fault(event, "a key must be a name")
            if key[:1].isdigit() and value is None:
                raise _fault(
                    event, f"a comma parts `{key}` from what stands before it; write decimals with a point"
                )
            if key in own:
                raise _fault(event, f"`{key}` is given twice")
            own[key] = value
        merged = own.pop("<<", [])
        for base in merged if isinstance(merged, list) else [merged]:
            if not isinstance(base, dict):
                raise _fault(event, "`<<` takes keys and values")
            own = base | own
        return own


def _plain(text: str) -> str | int | None:
    return None if text in _NOTHING else int(text) if re.fullmatch("0|-?[1-9][0-9]{0,14}", text) else text


def _fault(event: Any, cause: str) -> ValueError:
    return ValueError(f"line {event.start_mark.line + 1}: {cause}")
