"""What is seen: pure functions from data to forms, tables, figures and reports."""

import os

# Mantine 3 needs React 19, and Dash reads this once, when it is first imported.
os.environ.setdefault("REACT_VERSION", "19.2.4")
