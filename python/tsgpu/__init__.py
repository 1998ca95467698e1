"""Earth mover's distances, minimum-cost flows and assignments, each with a proof.

Every result has a cost and a lower bound that enclose the optimum.

>>> import tsgpu
>>> tsgpu.emd([1, 0, 0], [0, 0, 1], eps=0)
Result(cost=2, lower_bound=2, gap=0, status='optimal')

``tsgpu.torch`` has the distances as losses, and NetworkX's flow functions take ``backend="tsgpu"``.
"""

from _tsgpu import __version__

from ._call import Options, Progress
from ._costs import linear_sum_assignment, transport
from ._distances import emd, emd_points
from ._errors import Infeasible, SolverError, StoppedWarning, Unbounded
from ._graphs import min_cost_flow, solve
from ._matrix import emd_matrix
from ._result import Picture, Plan, Result

__all__ = [
    "Infeasible",
    "Options",
    "Picture",
    "Plan",
    "Progress",
    "Result",
    "SolverError",
    "StoppedWarning",
    "Unbounded",
    "__version__",
    "emd",
    "emd_matrix",
    "emd_points",
    "linear_sum_assignment",
    "min_cost_flow",
    "solve",
    "transport",
]
