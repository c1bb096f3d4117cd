"""The sizing problem as one mixed-integer linear program. `solve` has the public functions."""

import sys
from importlib import import_module
from types import ModuleType


def _import_pyomo() -> None:
    """Pyomo imports these two without using them, which adds a second to every run.

    Empty modules stand in for that moment. SciPy loads the real ones if anything asks for them.
    """
    unused = [name for name in ("scipy.stats", "scipy.integrate") if name not in sys.modules]
    import_module("scipy")
    sys.modules.update({name: ModuleType(name) for name in unused})
    try:
        import_module("pyomo.common.dependencies")
    finally:
        for name in unused:
            del sys.modules[name]


_import_pyomo()
