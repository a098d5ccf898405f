"""The README's commands and program run as printed, apart from `make` and the full study."""

import re
import shutil
from pathlib import Path

ROOT = Path(__file__).parent.parent.parent
README = (ROOT / "README.md").read_text("utf-8")


def test_the_commands_run(distsched):
    shutil.copytree(ROOT / "examples", "examples")
    blocks = "".join(re.findall(r"```sh\n(.*?)```", README, re.DOTALL))
    lines = re.findall(r"^distsched (?!study)(.*?)(?: +#.*)?$", blocks, re.MULTILINE)
    assert len(lines) >= 3
    for line in lines:
        assert distsched(line).status == 0, line


def test_the_program_runs(monkeypatch, tmp_path, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    [program] = re.findall(r"```python\n(.*?)```", README, re.DOTALL)
    exec(program)
    assert "Cmax" in capsys.readouterr().out


def test_links_between_the_pages_lead_somewhere():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("cluster/*.md")]:
        for target in re.findall(r"\]\(([^):#]+)[)#]", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
