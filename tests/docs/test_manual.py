"""The manual's commands and examples run, and its links and generated page hold."""

import re
import runpy
import shlex
import sys
from pathlib import Path

import pytest
import typer
import yaml

from app.cli import cli, main

ROOT = Path(__file__).parent.parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These keep running or need a store. Their arguments are checked here; other tests run them.
ONLY_PARSED = {"serve", "worker", "backup", "restore"}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def commands(page):
    lines = "\n".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    for words in (shlex.split(line, comments=True) for line in lines):
        while words and re.match(r"[A-Z_]+=", words[0]):
            words.pop(0)
        if words:
            yield words


def pages_with(language):
    return [pytest.param(page, id=page.name) for page in PAGES if blocks(page, language)]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("page", pages_with("sh"))
def test_commands_run(page, clone, monkeypatch, capsys):
    for program, *arguments in commands(page):
        if program == "make":
            assert f"\n{arguments[0]}:" in (ROOT / "Makefile").read_text()
        elif arguments[:1] == ["-m"] and arguments[1].startswith("benchmarks."):
            assert (ROOT / f"{arguments[1].replace('.', '/')}.py").is_file()
        elif Path(program).name == "keelwatt" and arguments[0] in ONLY_PARSED:
            command = typer.main.get_command(cli).commands[arguments[0]]
            command.make_context(arguments[0], arguments[1:])
        elif Path(program).name == "keelwatt":
            monkeypatch.setattr(sys, "argv", [program, *arguments])
            with pytest.raises(SystemExit) as ended:
                main()
            assert ended.value.code == 0, capsys.readouterr().err
            if "--out" in arguments:
                assert (clone / arguments[arguments.index("--out") + 1]).exists()


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples_run(page, clone):
    for code in blocks(page, "python"):
        names = {}
        exec(compile(code, page.name, "exec"), names)
        assert names.keys() - {"__builtins__"}


@pytest.mark.parametrize("page", pages_with("yaml"))
def test_yaml_examples_are_yaml(page):
    assert all(isinstance(yaml.safe_load(text), dict | list) for text in blocks(page, "yaml"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_named_files_exist(page):
    text = page.read_text()
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)", text):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
    folders = "app|assets|benchmarks|components|docs|examples|solver|tests"
    for path in re.findall(rf"`((?:{folders})/[\w./-]*)`", text):
        assert (ROOT / path).exists(), path


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text()
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_study_fields_page_is_the_model_of_today():
    maker = runpy.run_path(str(ROOT / "docs" / "make_study_fields.py"))
    assert maker["PAGE"].read_text() == maker["page"](), "Run python docs/make_study_fields.py"
