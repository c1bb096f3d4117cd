"""Which encoding a text file has."""

import codecs

from solver.logfiles.cells.names import known_words

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp850",
    "mac-roman",
    "cp932",
    "gb18030",
    "cp949",
    "big5",
)


def wide_encoding(start: bytes) -> str | None:
    """The encoding that a byte-order mark or a pattern of zero bytes gives away."""
    for mark, name in _MARKS:
        if start.startswith(mark):
            return name
    start = start[:4000]
    zeros = [start[i::4].count(0) > 0.6 * len(start[i::4]) for i in range(4)]
    return {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
        (False, True, True, True): "utf-32-le",
        (True, True, True, False): "utf-32-be",
    }.get((zeros[0], zeros[1], zeros[2], zeros[3]))


def code_page(sample: bytes) -> str:
    """The code page of text that is not UTF-8.

    A log holds too few letters for statistics alone, so choose the page that gives known words.
    """
    lines = [line for line in sample.splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:20])[:4000]
    best = max(CODE_PAGES, key=lambda page: known_words(sample.decode(page, "replace")))
    letters = [byte for byte in sample if byte > 127 or chr(byte).isalpha()]
    if best != "cp1252" or sum(byte > 127 for byte in letters) < 0.5 * len(letters):
        return best
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=[page.replace("-", "_") for page in CODE_PAGES]).best()
    return codecs.lookup(match.encoding).name if match else best
