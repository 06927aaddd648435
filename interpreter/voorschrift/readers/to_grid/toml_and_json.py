"""TOML and JSON as plain data, within bounds. Each function raises a ValueError that gives the cause."""

import json
import re
import tomllib
from typing import Any

import numpy as np

from voorschrift.readers import limits

_QUOTED = r'"(?:[^"\\\n]++|\\.)*+"?'
_JSON_TEXT = re.compile(_QUOTED)
_TOML_TEXT = re.compile(
    rf'''(?s:"""(?:[^\\]|\\.)*?(?:"""|\Z)|\'\'\'.*?(?:\'\'\'|\Z))|{_QUOTED}|'[^'\n]*+'?|#.*'''
)
_DEEP_KEY = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{limits.NESTING}}}")
_FLAT_LIST = re.compile(r"\[[^\[\]{}]*+\]")
_QUOTING_HINT = 'text, and a number with a unit or a decimal comma, stand in quotes: "120 kN/m"'


def parse_toml(text: str) -> dict[str, Any]:
    _refuse_deep_nesting(_TOML_TEXT.sub("x", text))
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        hint = "write a path with /, or in 'single quotes'" if "\\" in text else _QUOTING_HINT
        raise ValueError(f"not valid TOML: {error}; {hint}") from None


def parse_json(text: str) -> Any:
    _refuse_deep_nesting(_JSON_TEXT.sub("x", text))
    try:
        return json.loads(text, object_pairs_hook=_each_key_once)
    except ValueError as error:
        raise ValueError(f"not valid JSON: {error}") from None


def parse_inline(text: str) -> Any:
    """A list or a record in a cell or after `--set`, written as in TOML or JSON."""
    bare = _TOML_TEXT.sub("x", text)
    _refuse_deep_nesting(bare)
    if any(re.search("[0-9],[0-9]", items) and ", " in items for items in _FLAT_LIST.findall(bare)):
        raise ValueError(f"in `{text[:60]}` a comma parts the items; write decimals with a point")
    try:
        (value,) = parse_toml(f"value = {text}").values()
    except ValueError:
        try:
            return parse_json(text)
        except ValueError:
            raise ValueError(f"cannot read `{text[:60]}`; write it as in TOML or JSON") from None
    return value


def _refuse_deep_nesting(bare: str) -> None:
    """`bare` has lost its quoted texts and comments."""
    if bare.count("[") + bare.count("{") > limits.NESTING:
        signs = np.frombuffer(re.sub(r"[^\[\]{}]+", "", bare).encode(), dtype=np.uint8)
        steps = np.where(np.isin(signs, list(b"[{")), np.int8(1), np.int8(-1))
        if steps.cumsum(dtype=np.int32).max() > limits.NESTING:
            raise ValueError(f"is nested more than {limits.NESTING} deep, the limit")
    if _DEEP_KEY.search(bare):
        raise ValueError(f"a key is nested more than {limits.NESTING} deep, the limit")


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key in mapping:
            raise ValueError(f"`{key}` is given twice")
        mapping[key] = value
    return mapping


def inline(value: Any) -> Any:
    """A list or a record that is written in one cell; any other value as it is."""
    is_inline = isinstance(value, str) and value.lstrip().startswith(("[", "{"))
    return parse_inline(value) if is_inline else value
