"""The Dash pages and their callbacks."""

import components  # noqa: F401  (it must choose React's version before Dash is imported)
