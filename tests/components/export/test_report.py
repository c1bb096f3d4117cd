"""The cover, the engineer's text and the sections, in HTML, in Word and in the workbook."""

import base64
import io
import re
import zipfile

import docx
import numpy as np
import pytest
from dash import html
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from components.export import logo, with_report
from components.export.document import Figure, Heading, Table, words
from components.export.outline import blocks_of
from components.export.report import report_html
from components.export.sections import OPTIONAL, document_of
from components.export.word import word_bytes
from components.plots.cash import waterfall_plot
from components.plots.load_duration import load_duration_plot
from components.ui import theme
from components.ui.cards import card, cards, later, picker, plot_card, table
from components.views.view import View
from solver.economics.case import business_case
from solver.errors import InputError
from solver.study.report import MAX_LOGO, Report
from tests.builders import genset
from tests.components import samples
from tests.components.export.readers import Page, by_name, formulas, picture, workbook

COVER = {"client": "Client AS", "project_number": "P-14", "author": "Åse", "revision": "B"}


def view(result, only=None, **fields):
    left_out = [key for key in OPTIONAL if only is not None and key not in only]
    return View(with_report(result, Report(**{"leave_out": left_out} | fields)), 0)


def tables(shown):
    blocks = (block for chapter in document_of(shown).chapters for block in chapter.blocks)
    return {
        block.caption: [[*map(words, row)] for row in (block.head, *block.rows)]
        for block in blocks
        if isinstance(block, Table)
    }


def test_the_cover_the_engineers_text_and_the_ship_come_before_the_money():
    shown = view(samples.paying(), **COVER, summary="We looked.", recommendation="Buy it.")
    texts = Page(report_html(shown)).texts
    order = [*COVER.values(), "We looked.", shown.summary.verdict, "Buy it."]
    order += ["Single-line diagram", "Load duration curve", "Cumulative cash flow", "Gensets"]
    assert [texts.index(text) for text in order] == sorted(map(texts.index, order))
    assert f"Keelwatt {shown.summary.version}" in texts
    assert "Proved." not in " ".join(texts[: texts.index("Single-line diagram")])


def test_sections_can_be_left_out_but_not_the_warnings():
    chapters = document_of(view(samples.paying(), only=["cash_flow"])).chapters
    assert [c.title for c in chapters] == [
        "Summary",
        "Cash flow",
        "Warnings",
        "Checks and limitations",
    ]
    assert chapters[1].blocks[0].number == 1
    with pytest.raises(InputError, match=r"Did you mean “sensitivity”"):
        document_of(view(samples.paying(), leave_out=["sensitivty"]))
    with pytest.raises(InputError, match="“warnings”"):
        document_of(view(samples.paying(), leave_out=["warnings"]))


@pytest.mark.parametrize("result", [samples.checked, samples.two_sections, samples.one_shaft])
def test_no_field_name_and_no_solver_term_is_shown(result):
    said = " ".join(Page(report_html(view(result()))).texts)
    assert not re.findall(r"(?i)\w+_\w+|\b(?:gap|bound|incumbent|MILP|tab)\b", said)


def test_the_ship_and_its_year():
    curve = {"sfoc_g_kwh": {25: 240, 50: 220, 75: 200, 100: 210}}
    result = samples.paying(gensets=[genset(name, fuel_curve=curve) for name in ("G1", "G2")])
    found = tables(view(result))
    assert found["Engines"][1] == ["G1", "Genset", "MGO", "1,000", "240", "220", "200", "210"]
    # 400, 1,100, 900 and 400 kW for an hour each, 1,000 times.
    year = tables(view(result, only=["profile"]))["Load profiles"]
    assert year[1][3:] == ["1,000", "4,000", "700", "1,100", "2,800"]
    sfoc = next(row[1] for row in found["Gensets"] if "SFOC" in row[0])
    assert sfoc.splitlines()[2] == "200 g/kWh at 75% load"


def test_the_load_duration_curve_weighs_each_profile_by_its_hours():
    line = load_duration_plot([np.array([100.0, 300]), np.array([200.0])], [1000, 500])["data"][0]
    assert np.interp([900, 1100, 1400, 1600, 2500], line["x"], line["y"]).tolist() == [
        300,
        200,
        200,
        100,
        100,
    ]


@pytest.mark.parametrize(
    ("result", "labels"),
    [
        (samples.two_sections, {"Bus tie", "Port", "Starboard"}),
        (samples.one_shaft, {"Gearbox", "G/M", "<b>ME1</b><br>2,000 kW"}),
        (samples.paying, {"<b>B</b><br>200 kWh", "Converter<br>100 kW"}),
    ],
)
def test_the_single_line_diagram_shows_the_design(result, labels):
    diagram = document_of(view(result(), only=["ship"])).chapters[1].blocks[1]
    assert labels <= {note["text"] for note in diagram.plot["layout"]["annotations"]}


def test_no_value_of_the_waterfall_stands_on_the_side_of_the_names():
    notes = waterfall_plot(business_case(samples.paying()))["layout"]["annotations"]
    assert [(n["x"], n["xanchor"]) for n in notes] == [(0, "left"), (100, "left"), (100, "left")]


def test_the_cards_of_any_tab_become_blocks():
    listed = table("Berths", ["Name", "kW"], [["Home", html.B("500")]], marked=0)
    tab = cards(
        picker("way", "Way", {"a": "A"}, "a"),
        plot_card("Demand", theme.plot([]), note="See the Engines tab. Enter a price."),
        later(card("Two things", html.Button("Press"), "Text.", listed)),
    )
    figure, heading, text, berths = blocks_of(tab)
    assert figure == Figure("Demand", theme.plot([]), "See the Engines section.")
    assert (heading, words(text.text)) == (Heading("Two things"), "Text.")
    assert (berths.caption, berths.marked, berths.rows[0][1][0].bold) == ("Berths", 0, True)


def test_the_word_file_has_real_headings_lists_captions_tables_and_page_numbers():
    mark, text = logo.stored_logo(picture()), "One.\n\nTwo:\n- fuel\n- hours"
    shown = view(samples.paying(), ["ship", "cash_flow"], **COVER, logo=mark, summary=text)
    file = docx.Document(io.BytesIO(word_bytes(shown)))

    def styled(name):
        return [paragraph.text for paragraph in file.paragraphs if paragraph.style.name == name]

    assert styled("Heading 1")[:3] == ["Summary", "The ship", "Cash flow"]
    assert styled("toc 1")[2] == "3\tCash flow"
    assert styled("List Bullet")[:2] == ["fuel", "hours"]
    assert styled("Caption") == [
        "Figure 1. Single-line diagram",
        "Table 1. Engines",
        "Table 2. Cash flow by year",
    ]
    assert file.element.xml.count("SEQ Table") == 2
    assert [cell.text for cell in file.tables[-1].rows[8].cells] == ["7", "", "20", "20", "40"]
    assert [round(shape.width.mm) for shape in file.inline_shapes] == [70, 170]
    footer = file.sections[0].footer.paragraphs[0]
    assert " PAGE " in footer._p.xml and "P-14 · Revision B" in footer.text
    assert file.core_properties.author == "Åse"


def test_typed_text_is_inert_in_every_file():
    typed = '=1+1 "}</style><b>x</b> &P {{7*7}} $x^$'
    names = (*COVER, "summary", "recommendation")
    shown = view(
        samples.paying((typed, "G2")), ["ship"], **dict.fromkeys(names, typed + "\x0b\x00")
    )
    page = Page(report_html(shown))
    assert sum(text.startswith(typed) for text in page.texts) >= len(names)
    assert "b" not in {tag for tag, _ in page.tags}

    content = word_bytes(shown)
    paragraphs = docx.Document(io.BytesIO(content)).paragraphs
    assert sum(typed in paragraph.text for paragraph in paragraphs) >= len(names)
    with zipfile.ZipFile(io.BytesIO(content)) as parts:
        xml = "".join(
            parts.read(n).decode() for n in parts.namelist() if n.endswith((".xml", ".rels"))
        )
    assert "External" not in xml
    assert {code.split()[0] for code in re.findall("<w:instrText.*?>(.*?)<", xml)} == {
        "TOC",
        "SEQ",
        "PAGE",
        "NUMPAGES",
    }

    assert by_name(workbook(shown)["Summary"])["Client"][0].startswith(typed)
    assert "1+1" not in " ".join(formulas(shown))


def test_only_a_logos_pixels_are_kept():
    comment = PngInfo()
    comment.add_text("Comment", "a private note")
    given = picture(pnginfo=comment) + b"more after the end"
    for kept in (
        base64.b64decode(logo.stored_logo(given).partition(",")[2]),
        logo.logo_of(logo.data_url(given)).png,
    ):
        assert b"private" not in kept and b"after the end" not in kept
        assert Image.open(io.BytesIO(kept)).convert("RGB").getpixel((5, 5)) == (0, 0, 128)


def test_a_photograph_is_made_small_enough_for_the_study():
    file = io.BytesIO()
    Image.effect_noise((900, 400), 80).save(file, "JPEG")
    assert 1000 < len(Report(logo=logo.stored_logo(file.getvalue())).logo) <= MAX_LOGO


def test_what_is_not_a_usable_logo_is_refused():
    huge = io.BytesIO()
    Image.new("1", (6000, 6000)).save(huge, "PNG")
    for content, said in (
        (b"<svg xmlns='http://www.w3.org/2000/svg'/>", "PNG or JPEG"),
        (picture()[:60], "PNG or JPEG"),
        (b"", "PNG or JPEG"),
        (bytes(5_000_001), "5 MB"),
        (huge.getvalue(), "25 million"),
    ):
        with pytest.raises(InputError, match=said):
            logo.stored_logo(content)
    for text in ("logo.png", "data:image/svg+xml;base64,AAAA"):
        with pytest.raises(ValueError, match="--logo"):
            Report(logo=text)
