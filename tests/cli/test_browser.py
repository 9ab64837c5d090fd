"""The Python side of the page "Try your catalog", which needs no browser."""

import io
import json
import re
from pathlib import Path

import pandas as pd
import pytest

from mcbook import load_example
from mcbook.cli import browser
from mcbook.data.examples import EXAMPLES
from mcbook.reading.tables import source

ROOT = Path(__file__).parents[2]
FORM = (ROOT / "book/_ext/try.html").read_text(encoding="utf-8")


@pytest.fixture
def session(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for limit in ("MAX_BYTES", "MAX_DOCUMENT_BYTES"):  # so that they are put back
        monkeypatch.setattr(source, limit, getattr(source, limit))
    return browser.Session()


@pytest.mark.parametrize("name", [*EXAMPLES, "aftershocks"])
def test_every_example_is_offered_and_works(session, name, tmp_path):
    answer = session.estimate(f"{name}.csv", browser.example(name), [])
    assert answer["compared"][0][1] == str(json.loads(answer["json"])["mc"])
    assert name in FORM and not list(tmp_path.iterdir())


def test_a_name_cannot_pass_for_a_path_or_an_option(session):
    answer = session.estimate("../--help", browser.example("italy"), [])
    assert answer["command"] == "mcbook estimate help" and "error" not in answer


def test_the_page_has_every_option_that_a_message_names():
    modules = (p for p in (ROOT / "mcbook").rglob("*.py") if p.parent.name != "cli")
    text = "".join(path.read_text(encoding="utf-8") for path in modules)
    advised = set(re.findall(r"--[a-z][a-z-]+", text)) | {
        "--rebin",
        "--drop-duplicates",
    }
    assert "--column" in advised and advised <= set(re.findall(r'"(--[a-z-]+)"', FORM))


def test_a_choice_of_sheet_and_then_of_column_are_buttons(session):
    book, table = io.BytesIO(), pd.DataFrame({"ML": load_example("italy")[::20]})
    with pd.ExcelWriter(book) as writer:
        table.assign(Mw=table["ML"] + 1).to_excel(writer, sheet_name="a", index=False)
        for name in "bc":
            table.to_excel(writer, sheet_name=name, index=False)
    answer = session.estimate("x.xlsx", book.getvalue(), [])
    assert [button["add"][1] for button in answer["buttons"]] == ["b", "c"]
    answer = session.estimate("x.xlsx", book.getvalue(), ["--sheet", "a"])
    assert "--" not in answer["error"]
    assert "html" in session.estimate(
        "x.xlsx", book.getvalue(), answer["buttons"][1]["add"]
    )
    answer = session.estimate("x.xlsx", book.getvalue(), ["--column", "absent"])
    assert answer["error"].endswith("Give --sheet a with any other option.")


def test_a_word_that_looks_like_a_flag_stays_in_the_reason(session):
    answer = session.estimate("x.csv", b"mag,id\n2.1,a\n2.2,b\nA. --x,c\n2.4,d\n", [])
    assert answer["error"].endswith("'A. --x' in column 1 ('mag') is not a magnitude.")
    assert answer["buttons"][0]["add"] == ["--missing", "A. --x"]


@pytest.mark.parametrize(
    ("name", "is_quotable"), [("philippines", True), ("ridgecrest", False)]
)
def test_only_a_trusted_sentence_may_be_copied(session, name, is_quotable):
    answer = session.estimate("x.csv", browser.example(name), [])
    assert answer["quotable"] is is_quotable
    assert (answer["heading"] == "For a paper") is is_quotable


def test_a_plot_that_fails_is_a_message(session, monkeypatch):
    session.estimate("x.csv", browser.example("philippines"), [])
    assert session.plot()["plot"].startswith(b"\x89PNG")
    monkeypatch.setattr("mcbook.report.plotting.plot_result", lambda *_: 1 / 0)
    assert "could not be drawn" in session.plot()["noPlot"]
