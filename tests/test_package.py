import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import mcbook

ROOT = Path(__file__).parents[1]


def test_import_loads_no_heavy_library():
    heavy = {"sympy", "matplotlib", "pandas", "scipy", "joblib"}
    code = f"import sys, mcbook; print(sorted({heavy} & set(sys.modules)))"
    assert (
        subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
    )


def test_one_version_number():
    cited = re.search(r"^version: (.+)$", (ROOT / "CITATION.cff").read_text(), re.M)[1]
    assert mcbook.__version__ == version("mcbook") == cited


def test_the_readme_example_runs(capsys):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    example = re.search(r"```python\n(.*?)```", readme, re.S)[1]
    exec(example, {})
    shown = re.findall(r"^# (.*)", example, re.M)
    assert shown and capsys.readouterr().out.splitlines()[: len(shown)] == shown
