"""What a program can rely on, as plain data. This runs under a release as well as under today's code."""

import inspect
from importlib import import_module

import typer

import voorschrift
from voorschrift.cli import app

# The modules that the manual names; of each, all that `__all__` or this table lists is public.
PUBLIC = {
    "voorschrift": [],
    "voorschrift.models.dunes": [],
    "voorschrift.models.wall": [],
    "voorschrift.probability.analysis": ["analyse"],
    "voorschrift.probability.distributions": ["Gumbel", "Lognormal", "Normal", "Uniform", "Weibull"],
    "voorschrift.probability.problem": ["Below", "Problem"],
    "voorschrift.reports.html": ["notebook_html", "results_html", "ruleset_html", "side_by_side_html"],
}


def flags():
    commands = typer.main.get_command(app).commands
    return {
        name: [flag for option in command.params for flag in option.opts if flag.startswith("-")]
        for name, command in commands.items()
    }


def python_names():
    """Each public name with its parameters in order, and whether a call needs them."""
    found = {}
    for home, listed in PUBLIC.items():
        module = import_module(home)
        for name in listed or module.__all__:
            value = getattr(module, name)
            found[f"{home}.{name}"] = _parameters(value)
            if inspect.isclass(value):
                methods = [x for x in vars(value) if not x.startswith("_")]
                found |= {f"{home}.{name}.{x}": _parameters(getattr(value, x)) for x in methods}
    return found


def _parameters(value):
    try:
        parameters = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return []
    named = [x for x in parameters if x.kind not in (x.VAR_KEYWORD, x.VAR_POSITIONAL)]
    return [[x.name, x.kind != x.KEYWORD_ONLY, x.default is x.empty] for x in named]


def ruleset_names(name):
    """What a design, an `eval`, a `use` or an amendment can name, with the keyword that declares it."""
    program = voorschrift.load(name).program
    declared = {key: symbol.declaration.keyword for key, symbol in program.root.symbols.items()}
    declared = {key: keyword for key, keyword in declared.items() if keyword not in ("example", "property")}
    return {"declared": declared, "inputs": list(program.design_inputs)}


def key_paths(data, start=""):
    """The shape of JSON: each way down through its keys."""
    if isinstance(data, list):
        return {path for item in data for path in key_paths(item, start)}
    if isinstance(data, dict):
        return {start} | {path for key, item in data.items() for path in key_paths(item, f"{start}/{key}")}
    return {start}
