"""Which node each slot goes to, and which slots share an actor."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from distsched.model.errors import InputError
from distsched.model.phrases import listing

LEAST_CAP = 8


class Node(NamedTuple):
    id: str
    address: str
    site: str | None
    cpus: int

    def __str__(self) -> str:
        return f"{self.address} (site {self.site})" if self.site else self.address

    def is_at(self, site: str) -> bool:
        return self.site is not None and self.site.casefold() == site.casefold()


class ActorPlace(NamedTuple):
    """Where one Factory actor runs, and what it hosts."""

    node: Node
    slots: list[int]


def wanted_sites(
    factories: Sequence[str], place: Mapping[str, str], nodes: Sequence[Node]
) -> dict[int, str]:
    """The site of each factory that has one: where `--place` says, or that of its own name."""
    known = sorted({node.site for node in nodes if node.site})
    sites = {}
    for factory, name in enumerate(factories):
        site = place.get(name, name)
        if any(node.is_at(site) for node in nodes):
            sites[factory] = site.casefold()
        elif name in place:
            there = f"The sites are {listing(known)}." if known else "No node has the label site."
            raise InputError(f'--place {name}={site}: no node with a CPU is at "{site}". {there}')
    return sites


def place_actors(
    slots: int, sites: Mapping[int, str], nodes: Sequence[Node], actors: int | None
) -> list[ActorPlace]:
    """One actor per slot, up to the cap. Slots whose site is gone spread like those with none."""
    at = {site: [node for node in nodes if node.is_at(site)] for site in set(sites.values())}
    choices = {slot: at[site] for slot, site in sites.items() if at[site]}
    needed = list(dict.fromkeys(choice[0] for choice in choices.values()))
    cap = actors or max(LEAST_CAP, sum(node.cpus for node in nodes))
    if cap < len(needed):
        raise InputError(f"--actors {cap} is too few: the factories are at {len(needed)} sites.")
    usable = dict.fromkeys([*needed, *sorted(nodes, key=lambda node: -node.cpus)])
    hosted = _spread(slots, choices, list(usable)[:cap])
    share = Counter(hosted.keys())
    for _ in range(min(cap, slots) - len(hosted)):
        share[max(hosted, key=lambda node: len(hosted[node]) / share[node])] += 1
    return [
        ActorPlace(node, own[actor :: share[node]])
        for node, own in hosted.items()
        for actor in range(share[node])
    ]


def _spread(
    slots: int, choices: Mapping[int, list[Node]], nodes: list[Node]
) -> dict[Node, list[int]]:
    """Each slot in turn takes the node with the fewest slots per CPU, those with a site first."""
    hosted = defaultdict[Node, list[int]](list)
    for slot in sorted(range(slots), key=lambda slot: slot not in choices):
        allowed = [node for node in choices[slot] if node in nodes] if slot in choices else nodes
        hosted[min(allowed, key=lambda node: len(hosted.get(node, ())) / node.cpus)].append(slot)
    return hosted
