"""Whatever was released keeps working: names, arguments, flags and JSON keys.

``released.json`` describes the last release. To record a new one, add its names to
``released-names.txt`` and run this file as a script, with that release installed.
"""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import pkgutil
import tempfile
from pathlib import Path

import numpy as np
import pytest

from mcbook import cli, load_example, simulate_sequence
from mcbook.cli.options import make_parser

HERE = Path(__file__).parent
NAMES = (HERE / "released-names.txt").read_text(encoding="utf-8").split()
RECORD = HERE / "released.json"


def arguments(function):
    """List the parameters as they are written, with a * before the keyword-only ones."""
    signature = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    listed = [f"*{p}" if p.kind is p.KEYWORD_ONLY else str(p) for p in bare]
    return [text.split("=Procedure(")[0] for text in listed]  # its repr may grow


def describe(name):
    """Return the arguments of a name, and of each public member of a class."""
    thing = pkgutil.resolve_name(name)
    if not inspect.isclass(thing):
        return {name: arguments(thing) if callable(thing) else []}
    if not dataclasses.is_dataclass(thing):
        found = {name: [] if issubclass(thing, Exception) else arguments(thing)}
    else:
        found = {name: arguments(thing)}
        found |= {f"{name}.{field.name}": [] for field in dataclasses.fields(thing)}
    for member, value in inspect.getmembers(thing):
        if not member.startswith("_") and not hasattr(Warning, member):
            is_method = inspect.isfunction(value)
            found[f"{name}.{member}"] = arguments(value) if is_method else []
    return found


def flags():
    [commands] = (
        action.choices
        for action in make_parser()._actions
        if isinstance(action, argparse._SubParsersAction)
    )
    return [
        f"{command} {flag} nargs={action.nargs} default={action.default} {choice}".strip()
        for command, parser in commands.items()
        for action in parser._actions
        for flag in action.option_strings
        for choice in action.choices or [""]
    ]


def outputs():
    def run(*words):
        with contextlib.redirect_stdout(io.StringIO()) as out:
            cli.main([*map(str, words), "--json"])
        return json.loads(out.getvalue())

    with tempfile.TemporaryDirectory() as folder:
        catalog, scan = Path(folder, "italy.txt"), Path(folder, "scan.csv")
        np.savetxt(catalog, load_example("italy"))
        estimate = run("estimate", catalog, "--csv", scan, "--bootstrap", 40)
        days, magnitudes = simulate_sequence(100_000, rng=0)
        events = np.column_stack([1.6e9 + 86_400 * days, magnitudes])
        np.savetxt(catalog, events, "%.3f,%.1f", header="epoch,mag", comments="")
        timed = run("estimate", catalog)
        columns = scan.read_text().splitlines()[0].split(",")
    [(table, rows)] = run("reproduce", "--table", 3).items()
    return [
        *(f"estimate {key}: {type(value).__name__}" for key, value in estimate.items()),
        *(
            f"{part} {key}"
            for part in ("b_positive", "order", "drift")
            for key in timed[part]
        ),
        *(f"csv {at}: {name}" for at, name in enumerate(columns)),
        *(f"{table} {key}: {type(value).__name__}" for key, value in rows[0].items()),
    ]


@pytest.fixture(scope="module")
def released():
    return json.loads(RECORD.read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", NAMES)
def test_names_keep_their_members_and_arguments(name, released):
    now = describe(name)
    for member, before in released["names"][name].items():
        after = now[member]
        in_place = [text for text in before if not text.startswith("*")]
        assert after[: len(in_place)] == in_place, member
        assert set(before) <= set(after), member
        assert all("=" in text for text in set(after) - set(before)), member


def test_flags_keep_their_defaults_and_choices(released):
    assert set(released["flags"]) <= set(flags())


def test_json_keys_and_csv_columns_stay(released):
    assert set(released["outputs"]) <= set(outputs())


if __name__ == "__main__":
    names = {name: describe(name) for name in NAMES}
    record = {"names": names, "flags": flags(), "outputs": outputs()}
    RECORD.write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")
