"""Why a model gives no solution."""


class SolverError(RuntimeError):
    """HiGHS failed. This is a fault, and never the result of a limit on the work."""


class Infeasible(Exception):
    """No schedule satisfies the model."""


class TooLarge(Exception):
    """The model needs more columns or iterations than its limit allows."""
