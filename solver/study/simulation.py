"""The `simulation` block: a battery size, the controllers, and what to sweep."""

from pydantic import ConfigDict

from solver.study.fields import Block


class Simulation(Block):
    model_config = ConfigDict(extra="allow")
