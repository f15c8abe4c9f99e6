"""The manual's examples. Those of vibrators, markers, lists and delays run with their subject."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
import typer

import ideomotor
from analysis.recipes.loading import load_recipe
from devices.rig import load_rig
from game.directing.states import TRANSITIONS
from ideomotor.cli import app
from protocols.loading import load_protocol
from tests.support.sessions import write

ROOT = Path(__file__).parents[1]
PAGES = {
    page: page.read_text(encoding="utf-8")
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
}


def examples(page, language):
    (text,) = (text for path, text in PAGES.items() if path.stem == page)
    found = re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)
    assert found
    return found


@pytest.mark.parametrize(
    ("page", "load"),
    [("writing-protocols", load_protocol), ("rigs", load_rig), ("recipes", load_recipe)],
)
def test_the_yaml_examples_load(tmp_path, page, load):
    for example in examples(page, "yaml"):
        assert f"title: {load(write(tmp_path / 'example.yaml', example)).title}\n" in example


def test_the_command_lines_are_accepted():
    commands = typer.main.get_command(app).commands
    lines = [line for text in PAGES.values() for line in re.findall(r"^ideomotor .*", text, re.M)]
    assert len(lines) > 15
    for line in lines:
        # Of a synopsis, the first choice of every option.
        _, name, *arguments = shlex.split(re.sub(r"[][]|\|\w+", "", line).replace(" N ", " 1 "))
        commands[name].make_context(name, arguments)


@pytest.mark.parametrize(
    "page", ["compatibility", "recordings", "decoders", "classifiers", "kernels"]
)
def test_the_python_examples_run(tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    random, names = np.random.default_rng(0), ["C3", "C4"]
    rows = "\n".join(f"{a:.2f},{b:.2f}" for a, b in random.normal(0, 20, (600, 2)))
    write(tmp_path / "eyes.csv", f"C3 (uV),C4 (uV)\n{rows}")
    folder = next(ROOT.glob("tests/released/format-1/data/patients/007/sessions/*_shots"))
    raw, epochs = ideomotor.read_recording(folder), random.normal(0, 1e-5, (12, 2, 1000))
    given = {
        "ideomotor": ideomotor, "folder": folder, "raw": raw, "names": names, "epochs": epochs,
        "labels": np.arange(12) % 2, "patient_of_each_epoch": np.arange(12) // 2,
        "trial_of_each_crop": np.arange(12), "windows": epochs, "todays_windows": epochs,
        "epochs_of_raw": raw.get_data(stop=250)[None], "x": epochs[0], "a": epochs[0],
        "b": epochs[1],
    }  # fmt: skip
    for example in examples(page, "python"):
        before = dict(given)
        exec(example, given)
        assert any(given[name] is not before.get(name) for name in given if name != "__builtins__")


def test_every_link_leads_to_its_file_and_heading():
    links = [
        ((page.parent / target).resolve() if target else page, anchor)
        for page, text in PAGES.items()
        for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", text)
    ]
    assert len(links) > 10
    assert [path for path, _ in links if not path.is_file()] == []
    for path, anchor in (link for link in links if link[1]):
        headings = re.findall(r"^#+ (.*)", PAGES[path].lower(), re.M)
        assert anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-") for heading in headings]


def test_every_source_path_and_module_exists():
    text = "\n".join(PAGES.values())
    tops = "|".join(
        [*(path.parent.name for path in ROOT.glob("*/__init__.py")), "benchmarks|tests"]
    )
    paths = re.findall(rf"(?<![\w/.-])((?:{tops})/[\w/.-]*[\w/])", text)
    assert len(paths) > 30
    assert [path for path in paths if not (ROOT / path).exists()] == []
    # `ideomotor.NAME` is a public name or a group of entry points.
    dotted = re.findall(rf"(?:`|-m |from )(?!ideomotor\.)((?:{tops})(?:\.[a-z_0-9]+)+)", text)
    assert len(dotted) > 20
    assert [name for name in dotted if not (name.endswith(".tsv") or is_defined(name))] == []


def is_defined(name):
    """A package, a module or a function. Importing it could need another extra."""
    path = ROOT / name.replace(".", "/")
    if path.is_dir() or path.with_suffix(".py").is_file():
        return True
    module = path.parent.with_suffix(".py")
    return module.is_file() and f"def {path.name}(" in module.read_text(encoding="utf-8")


def test_every_page_that_the_source_names_exists():
    folders = [path.parent for path in ROOT.glob("*/__init__.py")]
    files = [f for top in folders for f in top.rglob("*") if f.suffix in (".py", ".h", ".ino")]
    named = {page for f in files for page in re.findall(r"docs/\S+\.md", f.read_text("utf-8"))}
    assert len(named) > 5
    assert [page for page in named if ROOT / page not in PAGES] == []


def test_the_readme_leads_to_every_page():
    linked = {
        ROOT / target for target in re.findall(r"\((docs/\S+\.md)", PAGES[ROOT / "README.md"])
    }
    assert linked == set(PAGES) - {ROOT / "README.md"}


def test_the_table_of_states_is_the_directors():
    page = PAGES[ROOT / "docs/development/architecture.md"].partition("| State |")[2]
    rows = [re.findall(r"`(\w+)`", row) for row in page.partition("\n\n")[0].splitlines()[2:]]
    documented = {(old, new) for old, *news in rows for new in news}
    assert documented == {(old.__name__, new.__name__) for old, new in TRANSITIONS}
