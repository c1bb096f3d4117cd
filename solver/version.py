"""The release that made a result."""

VERSION = "1.0.0"
