"""Write the API reference from the packages' signatures and docstrings: api.md, and a page in api/ for each package.

The docstrings have numpydoc's sections, without the types. Tests fail when a page is out of date, or when a public
argument or field has no description.
"""

import dataclasses
import importlib
import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

HEAD = """\
# Python API

This page lists every public name. Each links to its arguments, results, units and an example, which `help()` also
shows. Results have `to_dict()`, for JSON, and curves have `to_pandas()`. [Conventions](conventions.md) says what else
they share, and the [glossary](glossary.md) explains the terms. `docs/write_api.py` writes these pages from the code.
"""

PACKAGES = {
    "michell": "Guides: [hulls](hulls.md), [files](hull-files.md), [loops](loops.md), [waves](wave-pattern.md).",
    "michell.shapes": "Guide: [generators](hulls.md).",
    "empirical": "Guides: [total resistance](total-resistance.md), [propulsion](propulsion.md), "
    "[first estimates](first-estimates.md), "
    "[model to ship](model-to-ship.md).",
    "seakeeping": "Guides: [running attitude](running-attitude.md), [speed loss](speed-loss.md).",
    "michell_design": "Guides: [case files](case-files.md#in-python), [optimisation](optimisation.md#in-python), "
    "[sweeps](sweeps.md#in-python).",
}

# The dataclasses that users build. The others are results, which are shown without a signature.
INPUTS = {"Appendage", "Fin", "Hull", "Load", "Shaft", "SpeedLossMethod", "SwathParticulars", "Vessel", "Water"}
CONSTANTS = {"KNOT": "One knot in m/s.", "__version__": "The installed version, as text."}
# Methods that all results share, and that `HEAD` describes once.
EXPORTS = ("to_dict", "to_pandas")

# The sections that list names, each with a description below it, and their titles on the page.
_LISTS = {
    "Parameters": "Arguments",
    "Attributes": "Attributes",
    "Returns": "Returns",
    "Yields": "Yields",
    "Raises": "Raises",
}
_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}$", re.MULTILINE)
_ENTRY = re.compile(r"^(\S.*)((?:\n(?: .*)?$)*)", re.MULTILINE)
_CODE = re.compile(r"(``.+?``|`[^`]+`|^ {4}.*$)", re.MULTILINE)


class Docstring(NamedTuple):
    """A docstring, split into its opening description and its sections by title."""

    description: str
    sections: dict[str, str]

    @classmethod
    def of(cls, value: Any) -> "Docstring":
        description, *parts = _HEADING.split(inspect.getdoc(value) or "")
        sections = {title: text.strip("\n") for title, text in zip(parts[::2], parts[1::2], strict=True)}
        description, prompt, example = description.partition(">>> ")
        return cls(description.strip(), sections | ({"Examples": prompt + example.rstrip()} if prompt else {}))

    @property
    def summary(self) -> str:
        return " ".join(self.description.split("\n\n")[0].split())

    def entries(self, title: str) -> list[tuple[list[str], str]]:
        """Return the names and the description of each entry in a section."""
        return [
            (names.split(" : ")[0].split(", "), textwrap.dedent(text).strip())
            for names, text in _ENTRY.findall(self.sections.get(title, ""))
        ]

    def described(self, *titles: str) -> set[str]:
        """Return the names that have a description in any of some sections."""
        return {name.lstrip("*") for title in titles for names, text in self.entries(title) if text for name in names}


def public_names(package: str) -> dict[str, Any]:
    """Return a package's public objects by name, with the classes last."""
    module = importlib.import_module(package)
    return {name: getattr(module, name) for name in sorted(module.__all__, key=lambda name: (name[0].isupper(), name))}


def pages() -> dict[str, str]:
    """Return the text of each page, by its path in docs/."""
    index, written = [HEAD], {}
    for package, guides in PACKAGES.items():
        index += [f"## `{package}`\n\n{guides}\n", "| Name | What it is |", "|---|---|"]
        blocks = [f"# `{package}`", f"Part of the [Python API](../api.md). {guides.replace('](', '](../')}"]
        for name, value in public_names(package).items():
            summary = _escaped(CONSTANTS.get(name) or Docstring.of(value).summary).replace("|", r"\|")
            index.append(f"| [`{name}`](api/{package}.md#{_anchor(name, value)}) | {summary} |")
            blocks += _reference(name, value)
        index.append("")
        written[f"api/{package}.md"] = "\n\n".join(blocks) + "\n"
    return {"api.md": "\n".join(index), **written}


def undocumented(name: str, value: Any) -> Iterator[str]:
    """Yield a sentence for each description that the docstrings of a public object lack."""
    if name in CONSTANTS:
        return
    docstring = Docstring.of(value)
    if not docstring.description:
        yield f"{name} has no docstring."
    wanted = [*_fields(value), *(_parameters(value) if _is_called(name, value) else ())]
    described = docstring.described("Parameters", "Attributes")
    if missing := [each for each in dict.fromkeys(wanted) if each not in described]:
        yield f"{name} does not describe {', '.join(missing)}."
    if _is_called(name, value) and not inspect.isclass(value) and _parameters(value):
        has_result = inspect.signature(value).return_annotation not in (None, "None")
        if has_result and not docstring.described("Returns", "Yields"):
            yield f"{name} does not say what it returns."
    for member_name, member in _members(value).items():
        if member_name not in described:
            yield from undocumented(f"{name}.{member_name}", member)


def _reference(name: str, value: Any) -> Iterator[str]:
    """Yield the blocks of Markdown for one public name."""
    yield f"## {'class ' if inspect.isclass(value) else ''}`{name}`"
    if name in CONSTANTS:
        yield CONSTANTS[name]
        return
    yield from _described(name, value)
    if inspect.ismodule(value):
        yield f"See [`{value.__name__}`]({value.__name__}.md)."
    for member_name, member in _members(value).items():
        if inspect.getdoc(member):  # Otherwise it is among the class's attributes.
            yield f"### `{name}.{member_name}`"
            yield from _described(member_name, member)


def _described(name: str, value: Any) -> Iterator[str]:
    """Yield the signature, the description and the sections of a function, class, method or property."""
    if _is_called(name, value):
        lines = textwrap.wrap(name + _signature(value), 100, subsequent_indent="    ", break_on_hyphens=False)
        yield "\n".join(["```text", *lines, "```"])
    docstring = Docstring.of(value)
    yield _escaped(docstring.description)
    for title, text in docstring.sections.items():
        yield f"**{_LISTS.get(title, title)}**"
        if title in _LISTS:
            yield "\n".join(_list_item(names, words) for names, words in docstring.entries(title))
        else:
            yield f"```pycon\n{text}\n```" if title == "Examples" else _escaped(text)


def _list_item(names: list[str], description: str) -> str:
    lead = ", ".join(map(_linked, names))
    return f"- {lead}: {textwrap.indent(_escaped(description), '  ').lstrip()}" if description else f"- {lead}"


def _linked(name: str) -> str:
    """Write a name as code, with a link if it is a public class."""
    for package in PACKAGES:
        if inspect.isclass(value := public_names(package).get(name)):
            return f"[`{name}`]({package}.md#{_anchor(name, value)})"
    return f"`{name}`"


def _anchor(name: str, value: Any) -> str:
    # Anchors ignore case, so without the prefix `power` and `Power` would share one.
    return ("class-" if inspect.isclass(value) else "") + name.lower()


def _escaped(text: str) -> str:
    """Escape what Markdown would take for emphasis, a tag or a link, except in code."""
    parts = _CODE.split(text)
    parts[::2] = [re.sub(r"[*<]|(?<=\])\(", r"\\\g<0>", part) for part in parts[::2]]
    return "".join(parts)


def _is_called(name: str, value: Any) -> bool:
    """Tell whether users call an object, unlike a result, an exception or a property."""
    if not inspect.isclass(value):
        return inspect.isfunction(value) or inspect.ismethod(value)
    return name in INPUTS or not (dataclasses.is_dataclass(value) or issubclass(value, Exception))


def _fields(value: Any) -> list[str]:
    fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
    return [field.name for field in fields if not field.name.startswith("_")]


def _members(owner: Any) -> dict[str, Any]:
    """Return a class's public methods and properties, without those that it inherits from other libraries."""
    bases = [base for base in getattr(owner, "__mro__", ()) if base.__module__.split(".")[0] in PACKAGES]
    names = {name for base in bases for name, member in vars(base).items() if hasattr(member, "__get__")}
    public = (name for name in sorted(names) if name not in EXPORTS and (name[0] != "_" or name == "__call__"))
    # A field that is computed on first use is a descriptor too.
    return {name: getattr(owner, name) for name in public if name not in _fields(owner)}


def _parameters(function: Any) -> dict[str, inspect.Parameter]:
    parameters = inspect.signature(function).parameters
    return {name: each for name, each in parameters.items() if name != "self" and not name.startswith("_")}


def _signature(function: Any) -> str:
    """Write the arguments in brackets, with their defaults and without their types."""
    bare = [
        each.replace(annotation=each.empty, default=_rounded(each.default)) for each in _parameters(function).values()
    ]
    return str(inspect.Signature(bare))


def _rounded(default: Any) -> Any:
    # The last digits of a computed default, such as the water's density, may differ between platforms.
    return float(f"{default:.6g}") if isinstance(default, float) else default


if __name__ == "__main__":
    for path, text in pages().items():
        file = Path(__file__).parent / path
        file.parent.mkdir(exist_ok=True)
        file.write_text(text, encoding="utf-8", newline="\n")
