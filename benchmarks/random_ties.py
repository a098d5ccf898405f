"""Seeded small plants that also have assemblies, overlap, people and tools."""

from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from random import Random

from benchmarks.random_plants import FAMILIES, HOUR, MACHINES, random_plant
from distsched.model.errors import InputError
from distsched.model.input.instance import Instance
from distsched.model.input.jobs import Parent, Route
from distsched.model.input.rules import Changeover, Closure, Machine, Resource, Shift, Transport
from distsched.model.input.setups import set_up
from distsched.model.input.work import Work
from distsched.model.narrowing import narrowed

FEATURES = (
    *("after", "components", "transport", "overlap", "unbroken"),
    *("resources", "rosters", "attributes"),
)
"""`transport` needs `components`, and `rosters`, the resources' own calendars, need `resources`."""
NEEDS = ("Anna", "Fitter", "Mould", "paints", "sets")
MOULDS = ("M1", "M2", "M3")


def random_tied_plant(seed, objective="makespan", *, features=None, **options):
    """A `random_plant` with these `FEATURES`, or by default with each by chance.

    It is drawn again until nothing in it is refused at once.
    """
    chance = Random(f"ties {seed}")
    plain = random_plant(seed, objective, **options)
    while True:
        own = [each for each in FEATURES if chance.random() < 0.6] if features is None else features
        try:
            narrowed(instance := _tied(chance, plain, set(own)))
        except InputError:
            continue
        return instance


def _tied(chance, plain, features):
    tick, plant = 30 * 60 if plain.clock else 1, plain.plant
    routes = [plain.route(index) for index in range(len(plain.routes.job))]
    orders = dict(plain.orders)
    if "after" in features:
        routes = [_side_by_side(chance, each) if chance.random() < 0.7 else each for each in routes]
    if "overlap" in features:
        orders = {job: order._replace(quantity=3) for job, order in orders.items()}
        routes = [_overlapping(chance, route, tick, plain.scale) for route in routes]
    if "unbroken" in features:
        routes = [
            _by_mode(r, pauses=lambda: chance.choice([None, None, True, False])) for r in routes
        ]
        strict = Machine(chance.choice(MACHINES), pause=False)
        plant = replace(plant, machines=[*plant.machines, strict])
    if "attributes" in features:
        routes = [_with_moulds(chance, route) for route in routes]
        plant = replace(plant, changeovers=[*plant.changeovers, *_mould_changes(chance, tick)])
    if "resources" in features:
        routes = [_with_needs(chance, route, tick) for route in routes]
        manned = [Machine(chance.choice(MACHINES), needs=("sets",))] * (chance.random() < 0.3)
        resources = _resources(chance, plain, "rosters" in features and plain.clock)
        plant = replace(plant, resources=resources, machines=[*plant.machines, *manned])
    if "components" in features:
        orders |= _components(chance, orders, routes)
        routes = [r._replace(shipping=0) if orders[r.job].parents else r for r in routes]
        if "transport" in features:
            plant = replace(plant, transport=_transport(chance, plain.factories, tick))
    facts = {"clock": plain.clock, "unit": plain.unit, "objective": plain.objective}
    instance = Instance.of(routes, plain.scale, orders=orders, plant=plant, **facts)
    return instance.with_factories(plain.factories)


def _by_mode(route, **draws):
    return route._replace(**{name: [draw() for _ in route.steps] for name, draw in draws.items()})


def _side_by_side(chance, route):
    """Now and then a step follows one with a higher number."""
    steps = list(dict.fromkeys(route.steps))
    if chance.random() < 0.2:
        chance.shuffle(steps)
    after = {
        step: tuple(each for each in steps[:place] if chance.random() < 0.5)
        for place, step in enumerate(steps)
    }
    return route._replace(after=[after[step] for step in route.steps])


def _overlapping(chance, route, tick, scale):
    """Each job has three pieces. What is left of a duration is its setup."""

    def work(duration):
        piece = chance.randint(0, duration // tick // 3) * tick
        if not piece:
            return None
        return Work(Fraction(duration - 3 * piece, scale), Fraction(piece, scale), 1)

    ahead = {step: chance.choice([None, 1, 1, 2, 3]) for step in route.steps}
    works = list(map(work, route.durations))
    return route._replace(works=works, aheads=[ahead[step] for step in route.steps])


def _with_moulds(chance, route):
    families = route.families or [route.job] * len(route.steps)
    moulds = ({"mould": chance.choice([None, *MOULDS])} for _ in families)
    return route._replace(families=list(map(set_up, families, moulds)))


def _mould_changes(chance, tick):
    pairs = [(None, None), *(chance.choices([None, *MOULDS, FAMILIES[0]], k=2) for _ in range(3))]
    machines = (chance.choice([None, None, *MACHINES]) for _ in pairs)
    return [
        Changeover(*pair, chance.randint(1, 6) * tick, machine, attribute="mould")
        for pair, machine in zip(pairs, machines, strict=True)
    ]


def _with_needs(chance, route, tick):
    """Some modes get a slower twin that needs someone else."""
    route = _by_mode(
        route, needs=lambda: tuple(chance.choices(NEEDS, k=chance.choice([0, 1, 1, 2])))
    )
    twins = [at for at in range(len(route.steps)) for _ in range(1 + (chance.random() < 0.15))]
    lists = (name for name in Route._fields if isinstance(getattr(route, name), list))
    route = route._replace(**{name: [getattr(route, name)[at] for at in twins] for name in lists})
    for at in range(1, len(twins)):
        if twins[at] == twins[at - 1]:
            route.needs[at] = (chance.choice([n for n in NEEDS if (n,) != route.needs[at]]),)
            route.durations[at] += 2 * tick
            if route.works:
                route.works[at] = None
    return route


def _resources(chance, plain, clock):
    resources = [
        Resource("Anna", skills=("paints", "sets")),
        Resource("Fitter", units=chance.randint(2, 3), skills=("sets",)),
        Resource("Mould", chance.choice([None, None, *plain.factories]), chance.randint(1, 2)),
        Resource("Ben", chance.choice([None, *plain.factories]), skills=("paints",)),
    ]
    return [_rostered(chance, each, clock) if clock else each for each in resources]


def _rostered(chance, resource, clock):
    def shift():
        begin, units = chance.choice([0, 6, 8, 14]) * HOUR, chance.choice([None, None, 1, 2])
        days = frozenset(range(chance.choice([5, 7])))
        return Shift(days, begin, begin + chance.choice([8, 12, 16]) * HOUR, units=units)

    begin = clock.start + timedelta(hours=chance.randint(-5, 40))
    away = Closure(begin, begin + timedelta(hours=chance.choice([2, 8, 24])))
    shifts = tuple(shift() for _ in range(chance.choice([0, 0, 1, 2])))
    return resource._replace(shifts=shifts, closures=(away,) * (chance.random() < 0.4))


def _components(chance, orders, routes):
    """A parent step is the first or the second, if every route of the parent has that."""
    jobs, found = chance.sample(list(orders), len(orders)), {}
    for place, job in enumerate(jobs[1:], 1):
        parents = []
        for parent in chance.sample(jobs[:place], min(chance.choice([0, 1, 1, 1, 2]), place)):
            step = chance.choice([None, 10, 20])
            is_known = all(step in route.steps for route in routes if route.job == parent)
            parents.append(Parent(parent, step if is_known else None))
        due = orders[job].due if not parents or chance.random() < 0.2 else None
        found[job] = orders[job]._replace(parents=tuple(parents), due=due)
    return found


def _transport(chance, factories, tick):
    ends = [None, *factories]
    rows = range(chance.randint(1, 3))
    return [Transport(*chance.choices(ends, k=2), chance.randint(0, 8) * tick) for _ in rows]
