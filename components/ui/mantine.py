"""The Mantine theme. Its colours match the variables in assets/base.css."""

from typing import Any

_SEA = "#e6f4f6 #cdeaee #a3dbe2 #7ccfd9 #5cc4d0 #2ba3b2 #128694 #0b6b78 #095863 #07454e"
_DARK = "#e6edf1 #c3ced6 #9dadb8 #748794 #455866 #283743 #1d2a34 #16212a #0e161c #090f13"
_GRAY = "#f4f6f7 #eef2f4 #e6ebee #dfe5e9 #b9c4cc #8696a1 #55656f #3f4f5a #283743 #14232e"

THEME: Any = {
    "colors": {"sea": _SEA.split(), "dark": _DARK.split(), "gray": _GRAY.split()},
    "primaryColor": "sea",
    "primaryShade": {"light": 7, "dark": 7},
    "black": "#14232e",
    "fontFamily": "var(--kw-font)",
    "headings": {"fontFamily": "var(--kw-font)", "fontWeight": "600"},
    "defaultRadius": "md",
    "cursorType": "pointer",
    "respectReducedMotion": True,
    "components": {
        "Modal": {
            "defaultProps": {
                "radius": 12,
                "padding": "lg",
                "closeButtonProps": {"aria-label": "Close"},
            }
        },
    },
}
