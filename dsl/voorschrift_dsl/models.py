"""The installed models, as the language needs them: their signatures are read, and none is imported."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path

from voorschrift_dsl import limits
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.text.source import Source
from voorschrift_dsl.text.spelling import listing, suggestion
from voorschrift_dsl.text.textfile import read_text

GROUP = "voorschrift.models"
_OWN_PACKAGE = "voorschrift"
_DECLARED = re.compile(r"^(?:native )?(?:fn|let|record|choice|table) (\w+)", re.MULTILINE)


@dataclass(frozen=True)
class Model:
    name: str
    module: str  # which holds its functions; `NAME.vrs` lies beside it
    distribution: str
    version: str

    @property
    def is_built_in(self) -> bool:
        """Such a model needs no `model` line."""
        return self.distribution == _OWN_PACKAGE

    @cached_property
    def folder(self) -> Path:
        top, *below = self.module.split(".")
        spec = find_spec(top)
        if spec and not spec.submodule_search_locations and spec.origin:
            return Path(spec.origin).parent
        for root in (spec and spec.submodule_search_locations) or ():
            if (place := Path(root, *below)).is_dir():
                return place
            if place.parent.is_dir():
                return place.parent
        raise VoorschriftError(
            f"the model `{self.name}` is broken: {self.distribution} has no module `{self.module}`"
        )

    @cached_property
    def signatures(self) -> Source:
        path = self.folder / f"{self.name}.vrs"
        if not path.is_file():
            raise VoorschriftError(f"the model `{self.name}` is broken: its signatures, {path}, are missing")
        return Source(str(path), read_text(path, limit=limits.RULESET_BYTES), path)

    @cached_property
    def declared_names(self) -> frozenset[str]:
        """Nothing for a broken model, which is reported to the ruleset that asks for it."""
        try:
            return frozenset(_DECLARED.findall(self.signatures.text))
        except VoorschriftError:
            return frozenset()


@cache
def _by_name() -> Mapping[str, list[Model]]:
    found: dict[str, list[Model]] = {}
    about = cache(lambda package: ((facts := package.metadata)["Name"], facts["Version"]))
    for entry in sorted(entry_points(group=GROUP), key=lambda entry: entry.name):
        model = Model(entry.name, entry.value.partition(":")[0].strip(), *about(entry.dist))
        found.setdefault(entry.name, []).append(model)
    return found


def installed_models() -> list[Model]:
    return [model for namesakes in _by_name().values() for model in namesakes]


def model_folders() -> list[Path]:
    """Of the models that are not broken."""
    return [model.folder for model in installed_models() if model.declared_names]


def model_named(name: str) -> Model:
    namesakes = _by_name().get(name, [])
    if not namesakes:
        hint = suggestion(name, _by_name()) or f"the installed ones are {listing(list(_by_name()))}"
        raise VoorschriftError(f"the model `{name}` is not installed; {hint}")
    if own := [model for model in namesakes if model.is_built_in]:
        return own[0]
    if len(namesakes) > 1:
        packages = listing([model.distribution for model in namesakes])
        raise VoorschriftError(f"{packages} each bring a model `{name}`; uninstall all but one")
    return namesakes[0]


def forget_models() -> None:
    """For a program that installs a model while it runs."""
    _by_name.cache_clear()
