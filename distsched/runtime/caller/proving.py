"""When CP-SAT gets a turn at the best plan, and what is taken from its answer.

The search pauses for that turn, so the two together keep to the user's workers.
"""

import warnings
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import replace

from distsched.model.checker import check
from distsched.model.errors import DistschedWarning
from distsched.model.input.instance import Instance
from distsched.model.input.settings import Settings
from distsched.model.objective import MAKESPAN
from distsched.model.plan.schedule import Schedule
from distsched.proof import Proof, is_installed, model_size
from distsched.proof.process import ProofProcess
from distsched.runtime.caller.incumbent import Incumbent
from distsched.runtime.engines.engine import POLL_SECONDS, usable_cpus

MAX_OPERATIONS, MAX_MODEL_SIZE = 400, 4_000
"""The largest case to try. Beyond either limit, the time is better spent on the search."""
SHARE = 0.35
"""The share of the time limit that CP-SAT may have, in all its turns together."""
SHORTEST_TURN, FIRST_TURN = 0.5, 10.0
PORTFOLIO = 4
"""The fewest cores on which CP-SAT's mix of searches proves sooner than its single one."""
SHORTEST_STALL = 0.5
PARTING_SECONDS = 0.3
"""How long an answer may take once it is due."""


def suits_a_proof(instance: Instance, settings: Settings) -> bool:
    if not settings.proof or settings.algorithm != "hybrid" or settings.repeatable:
        return False
    routes = instance.routes
    return bool(
        SHARE * settings.most_seconds >= SHORTEST_TURN
        and routes.lengths[routes.by_job()[:-1]].sum() <= MAX_OPERATIONS
        and model_size(instance) <= MAX_MODEL_SIZE
    )


class Prover:
    """Seconds are those of the search's clock."""

    def __init__(self, instance: Instance, settings: Settings) -> None:
        suited = suits_a_proof(instance, settings)
        self.is_missed = suited and not is_installed()
        """Whether there would have been a turn, had OR-Tools been installed."""
        self.notes: tuple[str, ...] = ()
        self._limit, self._allowance = settings.seconds_for_cost, SHARE * settings.most_seconds
        self._began = self._due = self._next_turn = 0.0
        self._answer: Future[Proof] | None = None
        self._process: ProofProcess | None = None
        if suited and not self.is_missed:
            with suppress(OSError):
                self._process = ProofProcess()

    def wants_a_turn(self, best: Incumbent, seconds: float) -> bool:
        """Whether the search has gained nothing for half as long as it took to find its best."""
        if best.settled or best.is_optimal:
            return False
        if best.rank and best.rank.delay:  # CP-SAT would keep pins as late as they are
            return False
        if not (self._process and best.history) or self._turn(seconds) < SHORTEST_TURN:
            return False
        gained = best.history[-1][0]
        return seconds >= max(gained + max(SHORTEST_STALL, gained / 2), self._next_turn)

    def begin(self, best: Incumbent, workers: int, seconds: float) -> None:
        assert self._process
        turn, cores = self._turn(seconds), min(workers, usable_cpus())
        self._began, self._due = seconds, seconds + turn
        self._answer = self._process.prove(
            best.instance,
            best.timetable(),
            bound=best.bounds.cost,
            seconds=turn,
            workers=cores if cores >= PORTFOLIO else 1,
        )

    def is_busy(self, seconds: float) -> bool:
        """Whether CP-SAT is still at work within its turn. It waits a moment for the answer."""
        assert self._answer
        return seconds < self._due and not wait([self._answer], POLL_SECONDS).done

    def end(self, best: Incumbent, seconds: float) -> Incumbent:
        """The best plan and bound after a turn. A failure costs only the proof."""
        assert self._process
        assert self._answer
        self._allowance -= seconds - self._began
        self._next_turn = 2 * seconds - self._began
        self._process.hurry()
        try:
            return _adopted(best, self._answer.result(PARTING_SECONDS), seconds)
        except TimeoutError:
            pass
        except DistschedWarning as declined:
            self.notes += (str(declined),)
            warnings.warn(declined, stacklevel=1)
        except Exception as error:
            cause = "its process ended" if isinstance(error, OSError | EOFError) else error
            message = f"CP-SAT failed ({cause}), so the search goes on without a proof."
            warnings.warn(message, DistschedWarning, stacklevel=1)
        self.close()
        return best

    def close(self) -> None:
        if process := self._process:
            self._process = None
            process.close()

    def _turn(self, seconds: float) -> float:
        """Turns grow with the time spent, so that a long limit is not used up on an early plan."""
        return min(self._allowance, self._limit - seconds, max(FIRST_TURN, seconds))


def _adopted(best: Incumbent, proof: Proof, seconds: float) -> Incumbent:
    instance, (timetable, _, bound) = replace(best.instance, factories_known=True), proof
    assert best.cost is not None
    if timetable is not None and best.problem.rank(timetable).cost < best.cost:
        if violations := check(instance, Schedule.of(instance, timetable)):
            raise ValueError(f"its plan is not valid: {violations[0]}")
        best = best.starting_from(timetable, seconds)
    if best.cost is None or bound > best.cost:
        raise ValueError("its bound is above a valid plan")
    if bound <= best.bounds.cost:
        return best
    makespan = int(bound) if instance.goal == MAKESPAN else best.bounds.makespan
    return replace(
        best, bounds=best.bounds._replace(makespan=makespan, cost=bound), prover="cp-sat"
    )
