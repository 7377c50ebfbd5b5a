"""The manual, followed as a reader would: each page from top to bottom, in an empty folder."""

import contextlib
import io
import os
import re
import shlex
import shutil
import subprocess
import sysconfig
import tomllib
from pathlib import Path
from typing import NamedTuple

import click
import pytest
import tomli_w
from click.testing import CliRunner

from michell_design import read_case
from michell_design.cases.schema import Settings
from michell_design.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
# Their code blocks are the examples in docstrings, which test_docstrings.py runs.
API_PAGES = sorted((ROOT / "docs" / "api").glob("*.md"))
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)

# The commands that are only parsed here, and what runs them instead or why nothing can.
NOT_RUN = {
    r"python bootstrap\.py |bash \.ci/run": "They run this suite. .ci/run runs both tasks of bootstrap.py.",
    r"python -m pip (install|wheel) ": "They need the network and a fresh environment. .ci/check-install runs them.",
    r"python -m pytest benchmarks|python benchmarks/": "Timings and long studies; validation needs others' data.",
    r"python docs/write_api\.py": "It writes to the checkout. test_api_reference.py makes the same pages.",
    r"michell view": "It serves until Ctrl-C. test_view.py drives it in a browser.",
    r"dask |michell sweep .* --scheduler ": "They need a cluster. test_sweep_processes.py sweeps on a local one.",
}

BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$|(?<=\n\n)((?: {4}[^\n]*\n)+)", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\s*(\$ )?(michell|python3?|py|pip|pytest|dask|node|bash) ", re.MULTILINE)


class Block(NamedTuple):
    language: str
    text: str
    lead: str  # The prose since the block before.


def blocks(page):
    text, end = page.read_text(encoding="utf-8"), 0
    for match in BLOCK.finditer(text):
        language, fenced, indented = match.groups()
        if indented:
            language = "sh" if COMMAND.search(indented) else "formula"
        yield Block(language, indented or fenced, text[end : match.start()].strip())
        end = match.end()


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def run_michell(*arguments, given=None):
    result = CliRunner().invoke(main, arguments, given, catch_exceptions=False)
    assert result.exit_code == 0, f"michell {shlex.join(arguments)}\n{result.output}"
    return result


def parse_only(words):
    """Check all that can be without running: the flags, files, extras and version that a command names."""
    if words[0] == "michell":
        main.commands[words[1]].make_context(words[1], words[2:])
    for word in words:
        if re.fullmatch(r"[\w/]+\.py|\.ci/run|benchmarks", word):
            assert (ROOT / word).exists(), word
        if extras := re.search(r"\[(.*)\]", word):
            assert set(extras[1].split(",")) <= set(PROJECT["optional-dependencies"])
        if word.endswith(".whl"):
            assert f"{PROJECT['name']}-{PROJECT['version']}-" in word


def run_command(line):
    words = shlex.split(line, comments=True)
    if any(re.match(pattern, line.strip()) for pattern in NOT_RUN):
        parse_only(words)
        return ""
    if words[0] == "node":
        if not shutil.which("node"):
            pytest.skip("Node.js is not installed, so the page was followed only as far as its JavaScript")
        return subprocess.run(words, check=True, capture_output=True, text=True, timeout=300).stdout

    if any(word.endswith(".step") for word in words):
        pytest.importorskip("OCP", reason="the cad extra is not installed, so the page was followed only up to STEP")
    assert words[0] == "michell", f"Cannot run: {line}"
    target = Path(words[-1]) if words[-2] == ">" else None
    given = Path(words[-1]).read_bytes() if words[-2] == "<" else None
    result = run_michell(*words[1 : -2 if target or given else None], given=given)
    if target:
        target.write_text(result.stdout, encoding="utf-8")
    for flag in {"--plot", "--output"} & set(words):
        assert Path(words[words.index(flag) + 1]).stat().st_size
    return result.output


def run_python(text, namespace):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(compile(text, "<manual>", "exec"), namespace)
    return output.getvalue()


def run_case(text, case):
    """Add a block to the page's case so far, and give that to the command that reads its tables."""
    keys = tomllib.loads(text)
    if "format" in keys:
        case.clear()
    for name, value in keys.items():
        case[name] = case.get(name, {}) | value if isinstance(value, dict) else value
    command = next((name for name in ("optimize", "sweep") if name in keys), "resistance")
    quick = {"optimize": ["--no-check", "--no-panel-correction"], "sweep": ["--workers", "1", "--force"]}
    flags, whole = quick.get(command, []), dict(case)
    if command == "optimize":  # To keep the search short, shapes and variables take turns.
        whole["optimize"] = case["optimize"] | {"designs": 50, "speeds": {"knots": 25}}
        whole["optimize"].pop("variables" if "shapes" in keys["optimize"] else "shapes", None)
    Path("block.toml").write_text(tomli_w.dumps(whole), encoding="utf-8")
    run_michell(command, "block.toml", *flags)


def check_output(shown, printed):
    """Each line shown must be printed, in order. Spacing is free, and "…" stands for anything."""
    lines = iter(" ".join(line.split()) for line in printed.splitlines())
    for line in filter(str.strip, shown.splitlines()):
        pattern = ".*".join(map(re.escape, " ".join(line.split()).split("…")))
        assert line == "…" or any(re.fullmatch(pattern, each) for each in lines), f"{line}\nis not in\n{printed}"


@each_page
def test_a_page_can_be_followed(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)
    namespace, printed = {"__name__": "__main__"}, ""
    # Tables shown without a case of their own are added to this one.
    case = tomllib.loads((ROOT / "examples" / "trimaran.toml").read_text(encoding="utf-8"))

    for language, text, lead in blocks(page):
        saved = re.search(r"Save\s+this\s+as\s+`([^`]+)`", lead)
        if saved:
            Path(saved[1]).write_text(text, encoding="utf-8")
        elif saved := re.search(r"Add\s+this\s+to\s+the\s+end\s+of\s+`([^`]+)`", lead):
            Path(saved[1]).write_text(Path(saved[1]).read_text(encoding="utf-8") + "\n" + text, encoding="utf-8")
        if language == "sh":
            printed = "".join(run_command(line) for line in text.splitlines())
        elif language == "python":
            printed = run_python(text, namespace)
        elif language == "toml" and saved:
            read_case(saved[1])
        elif language == "toml":
            run_case(text, case)
        elif language == "text" and not lead:
            check_output(text, printed)
        else:
            assert saved or language in {"text", "formula"}, f"Nothing runs this block:\n{text}"
            assert not COMMAND.search(text), f"Commands belong in an sh block:\n{text}"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    return re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))


@pytest.mark.parametrize("page", PAGES + API_PAGES, ids=lambda page: page.stem)
def test_links_and_the_files_named_exist(page):
    assert "```" not in prose(page), "A block that is indented or left open would not be run."
    for path, anchor in links(page):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
    for path in re.findall(r"\b(?:benchmarks|docs|examples|michell|tests)/[\w/]+\.py", prose(page)):
        assert (ROOT / path).exists(), path


def test_the_readme_links_to_every_page():
    assert set(PAGES[1:]) <= {ROOT / path for path, _ in links(PAGES[0])}


def test_every_exemption_is_needed():
    lines = [line.strip() for page in PAGES for block in blocks(page) for line in block.text.splitlines()]
    assert [pattern for pattern in NOT_RUN if not any(re.match(pattern, line) for line in lines)] == []


@pytest.mark.parametrize("name", main.commands)
def test_a_command_and_its_flags_are_in_the_manual(name):
    assert f"[`{name}`]" in prose(ROOT / "docs" / "commands.md")
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    # A flag that sets a case key of the same name is described with that key.
    known = set(re.findall(r"--([\w-]+)", manual)) | set(re.findall(r"`([\w-]+)`", manual.replace("_", "-")))
    options = [option for option in main.commands[name].params if isinstance(option, click.Option)]
    assert [option.opts for option in options if not {flag.lstrip("-") for flag in option.opts} & known] == []


def test_every_case_table_and_key_is_in_the_manual():
    tables = set(Settings.model_fields) - {"format", "name"}
    assert tables <= anchors(ROOT / "docs" / "case-files.md")
    words = set(re.findall(r"\w+", "".join(page.read_text(encoding="utf-8") for page in PAGES if page.stem != "api")))
    models = Settings.model_json_schema()["$defs"].values()
    assert {key for model in models for key in model.get("properties", ())} - words == set()
