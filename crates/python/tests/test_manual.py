"""The examples of docs/python.md print what their comments say."""

import re

import pytest

import ilp2knap
from truth import ROOT

SECTIONS = (ROOT / "docs/python.md").read_text(encoding="utf-8").split("\n## ")
EXAMPLES = {each.split("\n")[0]: re.findall(r"```python\n(.*?)```", each, re.DOTALL) for each in SECTIONS}


def test_the_examples_are_found():
    assert all(EXAMPLES[heading] for heading in ("Calls", "SciPy", "PuLP", "Pyomo"))


@pytest.mark.parametrize("section", [heading for heading, examples in EXAMPLES.items() if examples])
def test_the_examples_run_as_shown(section, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    names = {"ilp2knap": ilp2knap}
    for example in EXAMPLES[section]:
        exec(example, names)
        assert capsys.readouterr().out.splitlines() == re.findall(r"^print\(.*\)  # (.*)$", example, re.MULTILINE)
