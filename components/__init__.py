"""What is seen: forms, tables, plots and reports."""

import contextlib
import io
import os

# Mantine 3 needs React 19. Dash reads this when it is first imported, and prints that it did.
os.environ.setdefault("REACT_VERSION", "19.2.4")
with contextlib.redirect_stdout(io.StringIO()):
    import dash  # noqa: F401
