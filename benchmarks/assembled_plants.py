"""Generated plants with components, people and tools, beside CP-SAT and PyJobShop."""

from functools import partial
from itertools import product

from benchmarks.comparison import PEERS, Case, command_line, compare
from benchmarks.plant_generator import generate_plant

SIZES = {30: 1, 60: 2, 100: 2, 150: 3}
"""Orders, and their factories."""
KINDS = {"plain": {}, "dated": {"dated": True}, "linked": {"transport": True}}
PEOPLE = 9
"""In each factory, for about 16 stations."""


def cases(objectives):
    for (orders, factories), kind, objective in product(SIZES.items(), KINDS, objectives):
        if kind != "linked" or factories > 1:
            extras = {"levels": 2, "people": PEOPLE * factories, "tools": True} | KINDS[kind]
            make = partial(generate_plant, orders, factories, orders, objective=objective, **extras)
            yield Case(f"assembled {orders}-{kind} {objective}", objective, make, {})


def main():
    parser = command_line(__doc__, "assembled_plants", list(PEERS))
    parser.add_argument("--objectives", nargs="+", default=["makespan", "tardiness"])
    parser.set_defaults(seconds=[1])
    given = parser.parse_args()
    compare("Assembled plants", cases(given.objectives), given)


if __name__ == "__main__":
    main()
