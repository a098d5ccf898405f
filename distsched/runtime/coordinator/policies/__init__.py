"""What differs between searches in the Coordinator's rounds."""

from distsched.model.arrays.problem import Problem
from distsched.runtime.coordinator.ledger import Books
from distsched.runtime.coordinator.policies.classic import ClassicPolicy
from distsched.runtime.coordinator.policies.paper import PaperPolicy
from distsched.runtime.coordinator.policies.plant import PlantPolicy, SumPolicy
from distsched.runtime.coordinator.policies.policy import Policy
from distsched.runtime.messages import SearchRequest


def policy_for(request: SearchRequest, problem: Problem, books: Books) -> Policy:
    if request.settings.algorithm != "hybrid":
        return PaperPolicy(request, problem, books)
    if problem.plant is None:
        return ClassicPolicy(request, problem, books)
    return (SumPolicy if problem.objective.summed else PlantPolicy)(request, problem, books)
