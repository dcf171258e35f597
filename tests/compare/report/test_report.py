"""The report in a real browser with no network, and results as CSV, JSON and pandas."""

import csv
import json
import shlex
from urllib.parse import unquote
from xml.etree import ElementTree

import numpy as np
import pytest
from browser import open_page
from study_kit import PROPPED, euler, flagpole, write_study

from compare import Claim, Grid, check, check_all, load_study, mode_shape, save_results, write_report
from compare.cli import main
from compare.report.equations import typeset
from compare.text import slug
from fem import ModelError, views
from fem.sketches.canvas import Canvas

TITLE = "=1+1 <script>document.title='run'</script> $x^$ <img src=x>"
AT = np.linspace(0, 1, 9)


def sway(member, at):
    return np.column_stack([1 - np.cos(np.pi * at / 2), 0 * at, 0 * at])


@pytest.fixture(scope="module")
def results():
    shape = mode_shape("buckle", 1, "post", AT, "ux")
    words = Grid(L=[1, 0, 2], kind=[TITLE, "plain"])
    cases = [
        flagpole(
            title=TITLE, source=TITLE, typeset="P = \\frac{\\pi^2 EI}{4 L^2}\n\\bad{<script>", shape=sway
        ),
        flagpole(name="../doubled", formula=lambda E, I, L: 2 * euler(E, I, L), claim=Claim.erratum()),
        flagpole(formula=lambda: AT**2, measure=shape, grid=words),
    ]
    return check_all(cases)


def test_the_report_in_a_browser(results, tmp_path):
    index = write_report(results, tmp_path)
    with open_page(index) as page:
        assert page.locator("h2").all_inner_texts()[0] == "Errata"
        assert page.locator("tbody .verdict").all_inner_texts() == ["holds", "wrong as published", "fails"]
        for row, result in reversed(list(enumerate(results))):
            page.locator("tbody a").nth(row).click()
            assert page.title() == page.inner_text("h1") == (result.case.title or result.name)
            assert page.locator("script").count() == 0
            assert page.locator("figure img").count() == 4
            assert page.evaluate("[...document.images].every(image => image.naturalWidth > 20)")
            assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
            assert all(finding.text in page.inner_text(".summary") for finding in result.findings)
            body = page.inner_text("body")
            page.click("text=All cases")
    assert "modal assurance criterion is 1.000000" in body
    assert "\\bad{<script>" in body


def test_text_stays_text_in_csv(results, tmp_path):
    save_results(results, tmp_path / "points.csv")
    with (tmp_path / "points.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 22
    assert rows[0]["title"] == rows[16]["kind"] == f"'{TITLE}"
    assert float(rows[8]["error"]) == pytest.approx(1)


def test_json_is_strict_and_versioned(results, tmp_path):
    save_results(results, tmp_path / "points.json")
    saved = json.loads((tmp_path / "points.json").read_text(), parse_constant=pytest.fail)
    assert (saved["format"], saved["cases"][0]["title"]) == (1, TITLE)
    assert saved["cases"][2]["results"][2]["error"] is None


def test_pandas(results):
    pytest.importorskip("pandas")
    frame = results[1].to_pandas()
    assert (frame["formula"] / frame["solver"]).tolist() == pytest.approx([2] * 8)


def test_the_pages_command_reproduces_it(tmp_path, capsys):
    study, folder = write_study(tmp_path), tmp_path / "the report"
    assert (
        main(["check", str(study), "--set", "L=2:3:2", "--order", "5", "--report", str(folder), "--json"])
        == 1
    )
    first = json.loads(capsys.readouterr().out)["cases"]
    command = (folder / "cases/study.html").read_text().split('<pre id="command">')[1].split("</pre>")[0]
    assert main([*shlex.split(command)[1:], "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["cases"] == first


def test_shapes_fall_back_to_lines_without_opengl(results, tmp_path, monkeypatch):
    def refuse(*arguments, **options):
        raise views.ViewError("there is no OpenGL")

    monkeypatch.setattr(views, "save_view", refuse)
    (tmp_path / "cases").mkdir()
    (tmp_path / "cases/old.html").write_text('<meta name="generator" content="femcheck">')
    (tmp_path / "cases/notes.html").write_text("mine")
    with pytest.warns(UserWarning, match="drawn as lines"):
        write_report(results[1], tmp_path, render=True)
    assert (tmp_path / "cases/doubled.html").read_text().count("image/svg+xml") == 4
    assert sorted(path.name for path in tmp_path.glob("cases/*.html")) == ["doubled.html", "notes.html"]


def test_another_site_is_not_written_over(tmp_path):
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(ModelError, match="would be lost"):
        write_report(check(flagpole(grid=Grid())), tmp_path)
    assert (tmp_path / "index.html").read_text() == "mine"


def test_a_picture_stays_well_formed_with_any_label():
    label = "a \"b\" 'c' <d> & #0.123456 100%"
    canvas = Canvas()
    canvas.text((0.123456, 0.5), label)
    source = canvas.source()
    assert not set(source) & set('"<>&#')  # it goes into the page unescaped
    assert label in ElementTree.fromstring(unquote(source.partition(",")[2])).itertext()


def test_a_large_constant_is_typeset_as_a_power_of_ten(tmp_path):
    typeset = load_study(write_study(tmp_path, formula='"70e9 * I / (1000 * L**2)"')).typeset
    assert r"7 \times 10^{10}" in typeset
    assert "1000" in typeset


def test_a_referee_finds_the_model_the_theory_and_the_symbols(tmp_path):
    symbols = {"K": "the effective length factor", "l": "the height, `L`", r"\theta": "not in this formula"}
    case = flagpole(typeset=r"P = \pi^2 EI / (K l)^2", symbols=symbols, source="Euler", confirmed=False)
    others = [
        flagpole(
            name=f"case-{row}", grid=Grid(), source=f"Book {row % 2}, p. {row}", subject=f"Topic {row % 3}"
        )
        for row in range(10)
    ]
    with open_page(write_report(check_all([case, *others], workers=1), tmp_path)) as page:
        headings = ["Book 0", "Book 1", "Euler", "Topic 0", "Topic 1", "Topic 2", "Other"]
        assert page.locator("h3").all_inner_texts() == headings
        page.click("tbody a:text('flagpole')")
        meanings = page.locator("#symbols dd").all_inner_texts()
        assert [text.strip() for text in meanings] == ["the effective length factor", "the height, L"]
        assert page.locator("math[display]").bounding_box()["height"] > 15
        body = page.inner_text("body")
    for words in ("unconfirmed", "Linear buckling", "Euler-Bernoulli", "Iz = 1e-06", "force = [0, -1, 0]"):
        assert words in body


@pytest.mark.parametrize(
    "line",
    [r"\href{javascript:x}{a}", r"\text{<script>}", r"\style{color:red}{a}", "{" * 2000, r"\def\a{\a}\a"],
)
def test_a_formula_carries_nothing_into_the_page(line):
    element = ElementTree.fromstring(typeset(line, block=False).__html__())
    assert not {"href", "style"} & {key for each in element.iter() for key in each.attrib}
    assert "script" not in {each.tag for each in element.iter()}


@pytest.mark.parametrize("value", [0.0, 1e-320, -1e308, 1e308])
def test_any_finite_value_can_be_charted(value):
    for claim in (Claim.exact(0), Claim.measured(), Claim.lower_bound()):
        page = check(flagpole(formula=lambda: value, claim=claim), diagnosis=False)._repr_html_()
        assert page.count("<img") == 2


def test_no_page_takes_a_name_that_windows_reserves(tmp_path):
    names = ["con", "AUX", "nul.", "prn", "com1", "LPT9", "com\N{SUPERSCRIPT TWO}"]
    assert not {slug(name) for name in names} & {name.lower().rstrip(".") for name in names}
    assert [slug(name) for name in ("cone", "com10", "con.rod")] == ["cone", "com10", "con-rod"]
    write_report(check(flagpole(name="con")), tmp_path, workers=1)
    assert [page.name for page in (tmp_path / "cases").iterdir()] == ["con-case.html"]


def test_a_notebook_labels_a_repair_and_does_not_colour_it_as_the_failure(tmp_path):
    result = check(load_study(write_study(tmp_path, formula=f'"{PROPPED}*E*I/L**3"')), workers=1)
    (tmp_path / "cell.html").write_text(f"<meta charset=utf-8>{result._repr_html_()}", encoding="utf-8")
    with open_page(tmp_path / "cell.html") as page:
        repair = page.locator(".changed", has_text="Corrected formula").first
        assert repair.locator("math .underlined").count() > 0
        colour = repair.evaluate("box => getComputedStyle(box).backgroundColor")
        red, green, _ = map(int, colour[4:-1].split(","))
        assert green > red
        assert repair.locator("[mathcolor]").count() == 0
        assert page.locator("p:has-text('The formula as given') + div math").count() == 1
