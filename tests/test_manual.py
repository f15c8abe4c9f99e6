import re
from pathlib import Path

import pytest

from analysis.recipes.loading import load_recipe
from devices.rig import load_rig
from protocols.loading import load_protocol
from tests.support.sessions import write

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize(
    ("page", "load"), [("protocols", load_protocol), ("rigs", load_rig), ("recipes", load_recipe)]
)
def test_the_examples_load(tmp_path, page, load):
    text = (ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8")
    examples = re.findall(r"```yaml\n(.*?)```", text, re.DOTALL)
    assert examples
    for example in examples:
        assert f"title: {load(write(tmp_path / 'example.yaml', example)).title}\n" in example


def test_every_link_leads_to_a_file():
    links = [
        page.parent / target
        for page in PAGES
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 10
    assert [link for link in links if not link.is_file()] == []
