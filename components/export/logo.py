"""The office's logo. Only its pixels are kept: it is always decoded and encoded again."""

import base64
import binascii
import io
from collections.abc import Iterator
from typing import NamedTuple

from PIL import Image, ImageOps

from solver.errors import InputError
from solver.study.report import MAX_LOGO

MAX_BYTES = 5_000_000
_MAX_PIXELS = 25_000_000
_FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP")
# It is printed within this box, at up to 300 dots per inch.
_BOX_MM, _BOX_PX = (70, 28), (826, 330)


class Logo(NamedTuple):
    png: bytes
    width_mm: float
    width_px: int


def stored_logo(content: bytes) -> str:
    """An uploaded picture as the value of `Report.logo`."""
    picture = _pixels(content)
    while True:
        for kind, encoded in _encodings(picture):
            if len(url := data_url(encoded, kind)) <= MAX_LOGO:
                return url
        picture.thumbnail((0.8 * picture.width + 1, 0.8 * picture.height + 1))


def logo_of(stored: str) -> Logo | None:
    """A study file may have been written by hand, so its logo is decoded again."""
    if not stored:
        return None
    try:
        picture = _pixels(base64.b64decode(stored.partition(",")[2]))
    except binascii.Error:
        raise _unreadable() from None
    scale = min(box / pixels for box, pixels in zip(_BOX_MM, picture.size, strict=True))
    return Logo(_encoded(picture, "PNG"), scale * picture.width, picture.width)


def data_url(content: bytes, kind: str = "png") -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def _pixels(content: bytes) -> Image.Image:
    if len(content) > MAX_BYTES:
        raise InputError(f"The logo is over {MAX_BYTES / 1e6:g} MB. Save a smaller picture.")
    too_large = InputError(
        f"The logo has over {_MAX_PIXELS / 1e6:g} million pixels. Save a smaller picture."
    )
    try:
        with Image.open(io.BytesIO(content), formats=_FORMATS) as opened:
            if opened.width * opened.height > _MAX_PIXELS:
                raise Image.DecompressionBombError
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise too_large from None
    except (OSError, ValueError, SyntaxError, EOFError):
        raise _unreadable() from None
    picture.thumbnail(_BOX_PX, Image.Resampling.LANCZOS)
    # A new picture has none of the file's comments and profiles. Paper is white.
    page = Image.new("RGB", picture.size, "white")
    page.paste(picture, mask=picture)
    return page


def _encodings(picture: Image.Image) -> Iterator[tuple[str, bytes]]:
    """The most faithful first."""
    yield "png", _encoded(picture, "PNG")
    yield "png", _encoded(picture.quantize(128, Image.Quantize.MAXCOVERAGE), "PNG")
    yield "jpeg", _encoded(picture, "JPEG")


def _encoded(picture: Image.Image, kind: str) -> bytes:
    file = io.BytesIO()
    picture.save(file, kind, optimize=True, quality=88)
    return file.getvalue()


def _unreadable() -> InputError:
    return InputError("The logo is not a picture that can be read. Choose a PNG or JPEG file.")
