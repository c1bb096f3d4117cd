"""What the engineer adds to the report. None of it changes a result."""

import re

from pydantic import field_validator

from solver.study.fields import Block, field

MAX_LINE = 120
MAX_TEXT = 10_000
# The whole study travels with each edit, and a page that is closing may send only 64 kB.
MAX_LOGO = 40_000
_LOGO = re.compile(r"data:image/(png|jpeg);base64,[A-Za-z0-9+/]+={0,2}")


class Report(Block):
    client: str = field("", "Client", "For the cover.", common=True, max_length=MAX_LINE)
    project_number: str = field(
        "", "Project number", "For the cover and each page.", common=True, max_length=MAX_LINE
    )
    author: str = field("", "Author", "For the cover.", common=True, max_length=MAX_LINE)
    revision: str = field(
        "", "Revision", "For the cover and each page.", common=True, max_length=MAX_LINE
    )
    summary: str = field(
        "",
        "Your summary",
        "Plain text that opens the report. An empty line starts a new paragraph.",
        common=True,
        max_length=MAX_TEXT,
    )
    recommendation: str = field(
        "",
        "Your recommendation",
        "Plain text that follows the key figures.",
        common=True,
        max_length=MAX_TEXT,
    )
    leave_out: tuple[str, ...] = field(
        (), "Sections left out", "By their names, such as `sensitivity`.", max_length=50
    )
    logo: str = field(
        "",
        "Logo",
        "A PNG or JPEG picture as a data URL. The dashboard writes it.",
        max_length=MAX_LOGO,
    )

    @field_validator("logo")
    @classmethod
    def _embedded(cls, logo: str) -> str:
        if logo and not _LOGO.fullmatch(logo):
            raise ValueError(
                "This is not an embedded picture. Remove it, and choose the logo in the dashboard "
                "or give its file to `keelwatt report --logo`."
            )
        return logo
