"""A quantum-circuit compiler and resource estimator for semidefinite optimisation.

Each job of the `qipm` command is a function here. A flag is a keyword of the same name, with `_`
for `-`, and a result's `to_dict()` is the JSON that the command prints.

>>> import qipm
>>> qipm.solve(qipm.generate("maxcut", n=4), backend="gate").status
'optimal'
>>> type(qipm.estimate(n=100, kappa=1e4).cost.t_total)
<class 'int'>

`BlockEncoding` is an algebra of matrices that compiles to circuits, and `qipm.cvxpy.QIPM` is a
solver for CVXPY.
"""

from ._circuit import Circuit
from ._circuit_jobs import Count, Drawing, Simulation, count, draw, simulate
from ._encoding import BlockEncoding, CompiledEncoding
from ._errors import (
    ComputationError,
    Error,
    InputError,
    OutOfReachError,
    ParseError,
    QipmWarning,
)
from ._estimate import Estimate, estimate
from ._export import Export, export
from ._native import VERSION as _VERSION
from ._phases import Phases, phases
from ._problem import GeneratedProblem, Problem, generate
from ._records import Cost, Physical, Record, Result
from ._solve import Solution, solve
from ._watching import Progress

__version__ = _VERSION

__all__ = [
    "BlockEncoding",
    "Circuit",
    "CompiledEncoding",
    "ComputationError",
    "Cost",
    "Count",
    "Drawing",
    "Error",
    "Estimate",
    "Export",
    "GeneratedProblem",
    "InputError",
    "OutOfReachError",
    "ParseError",
    "Phases",
    "Physical",
    "Problem",
    "Progress",
    "QipmWarning",
    "Record",
    "Result",
    "Simulation",
    "Solution",
    "count",
    "draw",
    "estimate",
    "export",
    "generate",
    "phases",
    "simulate",
    "solve",
]

# Pickles and tracebacks then use the public names, which stay when the private modules move.
for _name in __all__:
    globals()[_name].__module__ = __name__
