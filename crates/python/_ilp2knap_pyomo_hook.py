"""Lets Pyomo's `SolverFactory("ilp2knap")` work without an import of ilp2knap.

Pyomo has no entry points for solvers, so `ilp2knap-pyomo.pth` imports this module when Python starts. It loads nothing:
it waits for Pyomo to import its own solvers, and then gives each factory a name that loads ilp2knap when called.
"""

import sys


def _create(**settings: object) -> object:
    from ilp2knap.pyomo import ILP2KNAP

    return ILP2KNAP(**settings)


def _create_for_contrib(**settings: object) -> object:
    from ilp2knap._pyomo_contrib import Solver

    return Solver(**settings)


class _Watcher:
    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> None:
        if name == "pyomo.solvers.plugins":
            _register("pyomo.opt", _create)
        # The plugins of `contrib.solver` import its factory, and then its solvers.
        elif name.startswith("pyomo.contrib.") and "pyomo.contrib.solver.plugins" in sys.modules:
            _register("pyomo.contrib.solver.common.factory", _create_for_contrib)


def _register(module: str, create: object) -> None:
    factory = getattr(sys.modules.get(module), "SolverFactory", None)
    if factory is not None and "ilp2knap" not in factory:
        # The `register` of the newer factory would also replace the solver of this name in the older.
        plain = sys.modules["pyomo.common.factory"].Factory
        plain.register(factory, "ilp2knap", doc="Exact solver of integer programs")(create)


# Pyomo is found by the standard finders, so this one must come before them. It finds no module itself.
sys.meta_path.insert(0, _Watcher)
