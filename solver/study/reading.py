"""How a load file is to be read, and the activities that stand in where there is none."""

from solver.study.fields import REQUIRED, Block, field


class ReadOptions(Block):
    """Each choice left out is detected from the file."""

    step_s: float | None = field(None, "Time step", "For a file with no time column.", "s", gt=0)


class Activity(Block):
    duration_min: float = field(
        REQUIRED, "Duration", "How long it lasts.", "min", common=True, gt=0
    )
    load_kw: float = field(REQUIRED, "Load", "Its mean load.", "kW", common=True, ge=0)
