"""What designs, shafts and figures are called in lists, plots and tables."""

from solver.results.summary import Design, Summary
from solver.study.model import Study
from solver.study.strategies import strategies


def strategy_title(design: Design) -> str:
    known = strategies().get(design.strategy or "")
    return known.title if known else (design.strategy or "").replace("_", " ").capitalize()


def design_names(summary: Summary) -> list[str]:
    """A unique name for each design. They are numbered if two would otherwise be the same."""
    names = []
    for design in summary.designs:
        title = strategy_title(design)
        repeats = title.lower() in design.label.lower()
        names.append(design.label if repeats else f"{design.label}, {title.lower()}")
    if len(set(names)) < len(names):
        return [f"No. {place + 1}: {name}" for place, name in enumerate(names)]
    return names


def design_options(summary: Summary) -> list[dict[str, str]]:
    """The verdict's design first, then the others by rising lifetime cost."""
    names, designs = design_names(summary), summary.designs
    costs = [design.headline.lifetime_cost for design in designs]
    places = sorted(range(len(names)), key=lambda i: (i != summary.best, costs[i]))
    return [{"value": str(place), "label": names[place]} for place in places]


def capitalised(name: str) -> str:
    """For the start of a label. A name such as “eLNG” is left as it is."""
    return name[:1].upper() + name[1:] if name.islower() else name


def shaft_title(name: str) -> str:
    return capitalised(name if "shaft" in name.lower() else f"{name} shaft")


def investment_label(study: Study) -> str:
    return "Investment after grant" if study.economics.grant_share else "Investment"
