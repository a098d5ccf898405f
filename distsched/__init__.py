"""Job shop scheduling across several factories: `read`, `solve`, `write`.

`simulate` tells how safe a plan is, and `replan` fits it to what has happened. `promise` says
when an order could be delivered, and `advise` what would help the late ones.
"""

from distsched.formats import read, read_schedule
from distsched.model.checker import check
from distsched.model.errors import ClusterError, DistschedWarning, InputError
from distsched.model.input.instance import Instance
from distsched.model.input.library import generate
from distsched.model.plan.schedule import Schedule
from distsched.model.progress import Progress
from distsched.model.result import Result
from distsched.questions import Advice, Promises, advise, promise
from distsched.replanning import replan
from distsched.simulation.result import Simulation
from distsched.simulation.simulating import simulate
from distsched.solving import solve
from distsched.writing import write

__all__ = [
    "Advice",
    "ClusterError",
    "DistschedWarning",
    "InputError",
    "Instance",
    "Progress",
    "Promises",
    "Result",
    "Schedule",
    "Simulation",
    "advise",
    "check",
    "generate",
    "promise",
    "read",
    "read_schedule",
    "replan",
    "simulate",
    "solve",
    "write",
]
