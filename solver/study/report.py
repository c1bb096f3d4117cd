"""What the engineer adds to the report. None of it changes a result."""

from solver.study.fields import Block, field


class Report(Block):
    client: str = field("", "Client", "For the cover.", common=True, max_length=200)
