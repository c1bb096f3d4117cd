"""What the pages, tabs and buttons share: ids, routing, dialogs and the selected result."""

import components  # noqa: F401  (it must choose React's version before Dash is imported)
