"""What orders that are done still mean: their stations' set-ups, and parts on their way."""

from collections.abc import Sequence

from distsched.formats.plant.jobs.joining import NO_TERMS, Job, Joined
from distsched.formats.plant.jobs.operations import OperationsTable
from distsched.formats.plant.jobs.parents import parent_names
from distsched.formats.plant.jobs.routes.rows import DoneRow, OperationRow
from distsched.formats.plant.names import speller
from distsched.formats.problems import quoted_list, warn


def finished_families(
    joined: Joined, operations: OperationsTable, attributes: Sequence[str]
) -> dict[str, str | None]:
    """`Instance.finished`. With `attributes`, a family is known only together with their values.

    Those of the steps that have any count, and they must agree.
    """
    if not attributes:
        return joined.finished
    found, spell = dict(joined.finished), speller(operations.routings)
    for name in found:
        terms, owner = joined.ended.get(name, NO_TERMS), name
        if operations.owner == "product":
            owner = spell(terms.product or "") or ""
            terms = terms._replace(product=owner)
        routings = operations.own.get(name) or operations.routings.get(owner, [])
        job = Job(name, terms, routings)
        rows: list[OperationRow | DoneRow] = [*job.rows()]
        rows += (row for routing in routings for row in routing.done)
        own = {job.family_of(attributes, row) for row in [r for r in rows if r.values] or rows}
        found[name] = own.pop() if len(own) == 1 else None
    return found


def warn_of_arrivals(transport: str, jobs: Sequence[Job], joined: Joined) -> None:
    """Warn of the components of `jobs` that are done. No row says when they left their factory."""
    spell = speller({job.name for job in jobs})

    def has_parent(name: str) -> bool:
        terms = joined.ended.get(name, NO_TERMS)
        in_bill = name.removesuffix(f"/{terms.product}")
        return any(map(spell, [in_bill, *parent_names(terms.parent, spell)]))

    if done := [name for name in joined.finished if has_parent(name)]:
        warn(
            f"{transport}: a component that is done is taken to have arrived: {quoted_list(done)}. "
            'If one is still on its way, give the step that needs it an "earliest".'
        )
