"""Parse trees as plain tuples, kept in the user's cache: parsing takes longer than checking a design.

A tree is found by the whole text of its declaration, so what is kept cannot go stale. A file in the
cache that is damaged, or that was written for another grammar, is passed over.
"""

import hashlib
import marshal
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

from lark import Token, Tree
from lark import __version__ as lark_version
from platformdirs import user_cache_path

from voorschrift_dsl import limits
from voorschrift_dsl.stack import deep

# The rule or the token's text, where it starts and ends (None if it is empty), and a rule's children.
PlainTree: TypeAlias = tuple[str, tuple[int, int] | None, tuple[Any, ...] | None]

GRAMMAR = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
_FORMAT = f"1 {sys.version} {lark_version} {GRAMMAR}".encode()
_SEAL_LENGTH = hashlib.sha256().digest_size


@deep
def plain_tree(tree: Tree[Token] | Token, depth: int = 0) -> PlainTree:
    if isinstance(tree, Token):
        return str(tree), (tree.start_pos or 0, tree.end_pos or 0), None
    below = tree.children if depth <= limits.EXPRESSION_DEPTH else []  # the builder refuses to go deeper
    children = [None if child is None else plain_tree(child, depth + 1) for child in below]
    return (
        str(tree.data),
        None if tree.meta.empty else (tree.meta.start_pos, tree.meta.end_pos),
        tuple(children),
    )


def read_trees(ruleset: Path) -> dict[str, PlainTree]:
    with suppress(OSError):
        content = _place(ruleset).read_bytes()
        seal, payload = content[:_SEAL_LENGTH], content[_SEAL_LENGTH:]
        if seal == _seal(payload):
            return dict(marshal.loads(payload))
    return {}


def write_trees(ruleset: Path, trees: dict[str, PlainTree]) -> None:
    with suppress(OSError, ValueError):
        payload, place = marshal.dumps(trees), _place(ruleset)
        place.parent.mkdir(parents=True, exist_ok=True)
        place.write_bytes(_seal(payload) + payload)


def _seal(payload: bytes) -> bytes:
    return hashlib.sha256(_FORMAT + payload).digest()


def _place(ruleset: Path) -> Path:
    """By the end of its path, so that copies of a folder of rulesets do not fill the cache."""
    name = hashlib.sha256(os.fsencode("/".join(ruleset.parts[-3:]))).hexdigest()[:16]
    return user_cache_path("voorschrift") / "trees" / name
