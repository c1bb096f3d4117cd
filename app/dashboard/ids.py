"""Component ids that several parts of the dashboard share."""

LOCATION = "location"
PAGE = "page"
# "light" or "dark".
SCHEME = "colour-scheme"
# The id of the study on the page.
STUDY = "study-id"
# What a callback asks of the page: see `actions`.
REQUEST = "page-request"
NOTICE = "page-notice"
