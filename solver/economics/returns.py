"""Rates of return and payback times of a series of yearly cash flows."""

import numpy as np

from solver.arrays import Floats


def internal_rates(net: Floats) -> tuple[float, ...]:
    """Every internal rate of return [fraction a year] above -100%, lowest first.

    These are the roots r of: sum over y of net[y] / (1 + r)^y = 0, where net[y] is the cash flow
    at the end of year y and net[0] the cash flow at the start.
    """
    signs = np.sign(net[net != 0])
    if not np.diff(signs).any():
        return ()
    # A replacement changes the sign again, and a root finder would report just one of the rates.
    roots = np.roots(net)
    real = np.sort(roots.real[(np.abs(roots.imag) < 1e-6) & (roots.real > 1e-9)])
    return tuple(float(root - 1) for root in real[np.diff(real, prepend=-1) > 1e-6])


def simple_payback_years(investment: float, savings: Floats) -> float | None:
    """The time T [years] at which the undiscounted yearly savings add up to the investment.

    With a constant saving, T = investment / saving. Each year's saving accrues evenly, and the
    last year's saving continues after the project. None if there is no investment, or if it is
    never recovered.
    """
    if investment <= 0:
        return None
    left = investment
    for year, saving in enumerate(savings.tolist()):
        if saving >= left:
            return float(year + left / saving)
        left -= saving
    return float(len(savings) + left / savings[-1]) if savings[-1] > 0 else None


def saved_by(savings: Floats, years: float) -> float:
    """The total saving after `years`. The last year's saving continues after the project."""
    shares = np.clip(years - np.arange(len(savings)), 0, 1)
    return float(savings @ shares + savings[-1] * max(0.0, years - len(savings)))


def running_balance(steady: Floats, lumps: Floats) -> tuple[Floats, Floats]:
    """Years and cumulative cash. `steady` builds up over its year, and `lumps` fall at its end."""
    balance = np.cumsum(np.column_stack([steady, lumps]).ravel())
    years = np.repeat(np.arange(float(len(steady))), 2)
    corners = np.column_stack([np.arange(len(steady)) > 0, lumps != 0]).ravel()
    corners[1] = True
    return years[corners], balance[corners]


def break_even_years(years: Floats, balance: Floats) -> float | None:
    """When the balance last rises through zero. None if it ends negative or is never negative."""
    below = np.flatnonzero(balance < -1e-9 * np.abs(balance).max())
    if not len(below) or below[-1] == len(balance) - 1:
        return None
    i = below[-1]
    share = min(1.0, balance[i] / (balance[i] - balance[i + 1]))
    return float(years[i] + share * (years[i + 1] - years[i]))
