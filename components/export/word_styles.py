"""The styles and fields of the Word file. An office restyles the report by changing the styles."""

import re
from typing import Any

from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

TEXT_WIDTH_MM = 170
TABLE = "Report Table"
_FONT = "Arial"
_INK, _MUTED, _ACCENT, _RULE, _LINE = "17242F", "55656F", "0B6B78", "B9C4CC", "DFE5E9"
# By name: size, bold, colour, and the space before and after in points.
_PARAGRAPHS = {
    "Normal": (10, False, _INK, 0, 6),
    "Title": (28, True, _INK, 0, 24),
    "Subtitle": (14, True, _ACCENT, 130, 6),
    "Heading 1": (15, True, _INK, 22, 8),
    "Heading 2": (12, True, _INK, 14, 4),
    "Heading 3": (10, True, _INK, 8, 4),
    "TOC Heading": (15, True, _INK, 0, 8),
    "toc 1": (10, False, _INK, 0, 1),
    "Caption": (9, True, _INK, 10, 2),
    "Caption Note": (8.5, False, _MUTED, 0, 4),
    "Figure": (10, False, _INK, 10, 0),
    "Verdict": (14, True, _INK, 4, 8),
    "Note": (10, False, _INK, 8, 10),
    "Warning": (10, False, _INK, 8, 10),
    "List Bullet": (10, False, _INK, 0, 3),
    "Cover Text": (11, False, _INK, 3, 3),
    "Table Text": (8.5, False, _INK, 2, 2),
    "Table Dense": (7.5, False, _INK, 2, 2),
    "Key Figure": (10.5, True, _INK, 0, 0),
    "After Table": (4, False, _INK, 0, 2),
    "Footer": (8, False, _MUTED, 0, 0),
}
# The elements of a paragraph's properties that must follow its borders and shading.
_AFTER_SHADING = ("w:tabs", "w:spacing", "w:ind", "w:contextualSpacing", "w:jc", "w:outlineLvl")
# XML cannot hold these.
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def legal(text: str) -> str:
    return _ILLEGAL.sub(" ", text)


def element(tag: str, **attributes: object) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{key}"): str(v) for key, v in attributes.items()})


def _xml(tag: str, inside: str, attributes: str = "") -> Any:
    """Only for the constants of this file, never for a user's text."""
    return parse_xml(f"<w:{tag} {nsdecls('w')} {attributes}>{inside}</w:{tag}>")


def _border(side: str, colour: str, eighths: int, space: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="{space}" w:color="{colour}"/>'


def set_up(file: Any) -> None:
    page = file.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Mm((210 - TEXT_WIDTH_MM) / 2)
    page.top_margin, page.bottom_margin, page.footer_distance = Mm(18), Mm(22), Mm(11)
    page.different_first_page_header_footer = True
    # Otherwise Word opens the file in its compatibility mode.
    for setting in file.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    for language in file.styles.element.iter(qn("w:lang")):
        language.set(qn("w:val"), "en-GB")
    for name in _PARAGRAPHS:
        _paragraph_style(file.styles, name)
    styles = file.styles
    for name in ("Figure", "Verdict"):
        styles[name].paragraph_format.keep_with_next = True
    for name in ("Title", "Heading 1", "TOC Heading"):
        _decorate(styles[name], _xml("pBdr", _border("bottom", _ACCENT, 12, 4)))
    for name, edge, fill in (("Note", _ACCENT, "E6F4F6"), ("Warning", "E69F00", "FDF4DF")):
        sides = [_border(side, fill, 4, 5) for side in ("top", "bottom", "right")]
        sides.insert(1, _border("left", edge, 24, 6))
        look = styles[name].paragraph_format
        look.left_indent, look.right_indent, look.keep_together = Mm(3), Mm(2), True
        shading = element("shd", val="clear", color="auto", fill=fill)
        _decorate(styles[name], _xml("pBdr", "".join(sides)), shading)
    styles["TOC Heading"].paragraph_format.page_break_before = True
    styles["toc 1"].paragraph_format.tab_stops.add_tab_stop(Mm(8))
    stops = styles["Footer"].paragraph_format.tab_stops
    stops.clear_all()
    stops.add_tab_stop(Mm(TEXT_WIDTH_MM), WD_TAB_ALIGNMENT.RIGHT)
    _number_headings(file)
    _table_style(styles)


def _paragraph_style(styles: Any, name: str) -> None:
    size, bold, colour, before, after = _PARAGRAPHS[name]
    if name not in styles:
        styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name == "toc 1")
    style = styles[name]
    style.base_style = None if name == "Normal" else styles["Normal"]
    # The template's theme fonts would win over the font's name.
    for old in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
        old.getparent().remove(old)
    style.font.name, style.font.size, style.font.bold = _FONT, Pt(size), bold or None
    style.font.color.rgb = RGBColor.from_string(colour)
    look = style.paragraph_format
    look.space_before, look.space_after = Pt(before), Pt(after)
    look.line_spacing = 1.12 if name in ("Normal", "List Bullet", "Note", "Warning") else 1


def _decorate(style: Any, *parts: Any) -> None:
    for part in parts:
        style.element.get_or_add_pPr().insert_element_before(part, *_AFTER_SHADING)


def _number_headings(file: Any) -> None:
    """Word numbers the chapters, so they stay in order when one is added or deleted."""
    numbering = file.part.numbering_part.element
    level = (
        '<w:lvl w:ilvl="0"><w:start w:val="1"/><w:numFmt w:val="decimal"/>'
        '<w:pStyle w:val="Heading1"/><w:lvlText w:val="%1"/><w:lvlJc w:val="left"/>'
        '<w:pPr><w:ind w:left="510" w:hanging="510"/></w:pPr>'
        f'<w:rPr><w:color w:val="{_ACCENT}"/></w:rPr></w:lvl>'
    )
    numbering.insert(0, _xml("abstractNum", level, 'w:abstractNumId="90"'))
    properties = file.styles["Heading 1"].element.get_or_add_pPr()
    properties.get_or_add_numPr().get_or_add_numId().val = numbering.add_num(90).numId


def _table_style(styles: Any) -> None:
    style = styles.add_style(TABLE, WD_STYLE_TYPE.TABLE).element
    lines = _border("bottom", _RULE, 6) + _border("insideH", _LINE, 4)
    margins = "".join(f'<w:{side} w:w="70" w:type="dxa"/>' for side in ("left", "right"))
    style.append(
        _xml("tblPr", f"<w:tblBorders>{lines}</w:tblBorders><w:tblCellMar>{margins}</w:tblCellMar>")
    )
    head = (
        f"<w:rPr><w:b/></w:rPr><w:tcPr><w:tcBorders>{_border('bottom', _RULE, 6)}</w:tcBorders>"
        '<w:shd w:val="clear" w:color="auto" w:fill="F1F4F6"/></w:tcPr>'
    )
    style.append(_xml("tblStylePr", head, 'w:type="firstRow"'))


def quieten(run: Any) -> None:
    run.font.color.rgb, run.font.size, run.bold = RGBColor.from_string(_MUTED), Pt(8), False


def field_mark(paragraph: Any, kind: str) -> None:
    paragraph.add_run().element.append(element("fldChar", fldCharType=kind))


def begin_field(paragraph: Any, code: str) -> None:
    field_mark(paragraph, "begin")
    instruction = element("instrText")
    instruction.text = f" {code} "
    instruction.set(qn("xml:space"), "preserve")
    paragraph.add_run().element.append(instruction)
    field_mark(paragraph, "separate")


def add_field(paragraph: Any, code: str, shown: object) -> None:
    """Text that Word works out, such as a page's number. Until then it reads `shown`."""
    begin_field(paragraph, code)
    paragraph.add_run(str(shown))
    field_mark(paragraph, "end")
