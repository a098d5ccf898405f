"""Looking up changeovers. A hash table keeps memory in line with the rules, not with families²."""

from typing import NamedTuple, cast

import numpy as np

from distsched.model.arrays.shop_floor import NO_FAMILY, Changeovers
from distsched.model.arrays.ties import Ties
from distsched.model.ragged import Ints, owners
from distsched.search.core.arrays import Records
from distsched.search.core.compiler import either, i64, inlined, kernel, u64

RULE = np.dtype([("key", "i8"), ("duration", "i8"), ("blanks", "i8")])
EMPTY = 0
NO_MATRIX = -1


class Rules(NamedTuple):
    table: Records
    traits: Ints = cast(Ints, None)
    """With `Ties`, a row for each family, and a last one for none, with its `Traits`. Each of
    those then has a matrix of its own."""


def rules_of(changeovers: Changeovers, ties: Ties | None = None) -> Rules:
    rules = np.zeros(1 << (4 * len(changeovers.duration)).bit_length(), RULE)
    rules["blanks"] = 5  # more than any rule has
    width = int(ties.traits.first[1]) if ties else 1
    _enter(rules, owners(changeovers.first) * width + changeovers.attribute, changeovers)
    if not ties:
        return Rules(rules)
    return Rules(rules, np.append(ties.traits.value, [NO_FAMILY] * width).reshape(-1, width))


@inlined
def _of_families(rules: Rules, matrix: int, earlier: int, later: int) -> int:
    return _looked_up(rules.table, matrix, earlier, later)


@inlined
def _of_traits(rules: Rules, matrix: int, earlier: int, later: int) -> int:
    return 0 if matrix == NO_MATRIX else _added_up(rules, i64(matrix), i64(earlier), i64(later))


changeover = either("traits", _of_families, _of_traits)
"""The working time that a station with some matrix needs between two families."""


@kernel
def _added_up(rules: Rules, matrix: int, earlier: int, later: int) -> int:
    total, width = 0, rules.traits.shape[1]
    for trait in range(width):
        old, new = rules.traits[earlier, trait], rules.traits[later, trait]
        total += (
            0 if new == NO_FAMILY else _looked_up(rules.table, matrix * width + trait, old, new)
        )
    return total


@inlined
def _looked_up(rules: Records, matrix: int, earlier: int, later: int) -> int:
    if matrix == NO_MATRIX or earlier == NO_FAMILY:
        return 0
    rule = rules[_slot(rules, _key(i64(matrix), i64(earlier), i64(later)))]
    duration: int = rule.duration
    if rule.key == EMPTY and earlier != later:
        return _by_blanks(rules, i64(matrix), i64(earlier), i64(later))[0]
    return duration


@kernel
def _by_blanks(rules: Records, matrix: int, earlier: int, later: int) -> tuple[int, int]:
    """The duration and the blanks of the best rule that leaves a family open."""
    duration, blanks, other = 0, 5, i64(NO_FAMILY)
    for a, b in ((earlier, other), (other, later), (other, other)):
        rule = rules[_slot(rules, _key(matrix, a, b))]
        if (rule.blanks, duration) < (blanks, rule.duration):
            duration, blanks = rule.duration, rule.blanks
    return duration, blanks


@kernel
def _enter(rules: Records, matrix: Ints, given: Changeovers) -> None:
    """An exact pair takes the duration of a rule with a blank family if that one wins."""
    for exact in (False, True):
        for index in range(len(matrix)):
            earlier, later = given.earlier[index], given.later[index]
            if exact == (min(earlier, later) > NO_FAMILY):
                duration, blanks = given.duration[index], given.blanks[index]
                if exact and earlier != later:
                    other, fewest = _by_blanks(rules, matrix[index], earlier, later)
                    duration = other if (fewest, duration) < (blanks, other) else duration
                key = _key(matrix[index], earlier, later)
                rule = rules[_slot(rules, key)]
                rule.key, rule.duration, rule.blanks = key, duration, blanks


@inlined
def _key(matrix: int, earlier: int, later: int) -> int:
    return (matrix << 44) + ((earlier + 2) << 22) + later + 2


@inlined
def _slot(rules: Records, key: int) -> int:
    """The key's place in the hash table, or if it is not there, an empty place."""
    mask = u64(len(rules) - 1)
    slot = (u64(key) * u64(0x9E3779B97F4A7C15) >> u64(37)) & mask
    while rules[slot].key != key and rules[slot].key != EMPTY:
        slot = (slot + u64(1)) & mask
    return slot
