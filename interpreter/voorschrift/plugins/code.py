"""The Python of an installed model, which is imported when a design first needs it."""

import inspect
from collections.abc import Callable, Iterator
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from voorschrift.plugins.hooks import ModelError, Role, role_of
from voorschrift_dsl.models import Model, installed_models, model_named
from voorschrift_dsl.text.diagnostics import VoorschriftError
from voorschrift_dsl.tree.types import Record

# A model that calls `sys.exit(0)` must not end the program with the status of a pass.
FAILURES = (Exception, SystemExit)


class Hook(NamedTuple):
    model: Model
    function: Callable[..., Any]
    subjects: tuple[str, ...]

    def __call__(self, *arguments: Any) -> Any:
        try:
            return self.function(*arguments)
        except VoorschriftError:
            raise
        except FAILURES as failure:
            raise VoorschriftError(cause_of(failure, self.model)) from failure


def cause_of(failure: BaseException, model: Model) -> str:
    if isinstance(failure, ModelError | VoorschriftError):
        return str(failure) or f"the model `{model.name}` has no answer"
    return f"the model `{model.name}` raised {type(failure).__name__}: {failure}"


@cache
def _module(model: Model) -> ModuleType | str:
    try:
        return import_module(model.module)
    except FAILURES as failure:
        return f"the model `{model.name}` cannot be imported: {type(failure).__name__}: {failure}"


def _namespace(model: Model) -> dict[str, Any]:
    if isinstance(module := _module(model), str):
        raise VoorschriftError(module)
    return vars(module)


def function_of(model: Model, name: str) -> Callable[..., Any]:
    function: Callable[..., Any] | None = _namespace(model).get(name)
    if not callable(function):
        raise VoorschriftError(f"the model `{model.name}` declares `{name}`, but {model.module} lacks it")
    return function


@cache
def hooks_of(model: Model, role: Role) -> list[Hook]:
    """A hook stands in the model's module, or in its list `HOOKS`."""
    namespace = _namespace(model)
    marked = ((value, *role_of(value)) for value in [*namespace.values(), *namespace.get("HOOKS", ())])
    return list({Hook(model, function, subjects): None for function, own, subjects in marked if own == role})


def hook_for(record: Record, role: Role) -> Hook | None:
    hooks = hooks_of(model_named(record.model), role) if record.model else []
    return next((hook for hook in hooks if record.name in hook.subjects), None)


def read_native(value: Any, record: Record, folder: Path, tables: Callable[[Any, Path], Any]) -> Any:
    """The fields of a `native record`, from what a design gives for it."""
    hook = hook_for(record, "reader")
    if hook is None:
        raise VoorschriftError(f"the model `{record.model}` has no reader for `{record.name}`")
    takes_tables = "tables" in inspect.signature(hook.function).parameters
    return hook(value, folder, tables) if takes_tables else hook(value, folder)


def _design_readers() -> Iterator[Hook]:
    """A broken model does not keep the files of the others from being read."""
    for model in sorted(installed_models(), key=lambda model: not model.is_built_in):
        if not isinstance(_module(model), str):
            yield from hooks_of(model, "design_files")


def design_reader(ending: str) -> Hook | None:
    return next((hook for hook in _design_readers() if ending in hook.subjects), None)


def design_endings() -> list[str]:
    return [ending for hook in _design_readers() for ending in hook.subjects]
