"""The pages of the dashboard, and the Dash application that joins them."""

import components  # noqa: F401  (it must choose React's version before Dash is imported)
