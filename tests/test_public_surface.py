"""What programs may rely on. A line may be added to the list, and none may be taken from it."""

import importlib
import inspect

import typer
from reference import ROOT

from loomwave.app.cli.commands import app

LISTED = ROOT / "tests" / "data" / "public-surface.txt"
FOLDERS = ("app", "calibration", "drivers", "simulators")


def parameters(name, function):
    """Each with its position, unless it is keyword-only, and whether it must be given."""
    for position, each in enumerate(inspect.signature(function).parameters.values()):
        place = "keyword" if each.kind is each.KEYWORD_ONLY else position
        if each.name != "self":
            yield f"{name}({each.name}) {place}" + " required" * (each.default is each.empty)


def of_name(name, value):
    yield name
    if inspect.isfunction(value):
        yield from parameters(name, value)
    elif inspect.isclass(value):
        if inspect.isfunction(value.__init__) and not getattr(value, "_is_protocol", False):
            yield from parameters(name, value) if not hasattr(value, "model_fields") else ()
        yield from (f"{name}.{field}" for field in getattr(value, "model_fields", ()))
        for key, member in vars(value).items() if value.__name__ != "Bench" else ():
            if not key.startswith(("_", "model_")) and (inspect.isfunction(member) or isinstance(member, property)):
                yield from of_name(f"{name}.{key}", member)


def of_command(name, command):
    yield name
    yield from (f"{name} {option}" for each in command.params for option in (*each.opts, *each.secondary_opts))
    for key, member in getattr(command, "commands", {}).items():
        yield from of_command(f"{name} {key}", member)


def surface():
    lines = list(of_command("$ loomwave", typer.main.get_command(app)))
    for path in (path for folder in FOLDERS for path in (ROOT / folder).rglob("__init__.py")):
        package = ".".join(path.parent.relative_to(ROOT).parts)
        module = importlib.import_module(f"loomwave.{package}")
        for name in getattr(module, "__all__", ()):
            lines += of_name(f"{package}.{name}", getattr(module, name))
    return set(lines)


def test_all_that_was_promised_is_there_and_nothing_is_promised_by_accident():
    listed, found = set(LISTED.read_text(encoding="utf-8").splitlines()), surface()
    assert sorted(listed - found) == []
    assert sorted(found - listed) == []
