"""What a station is set up for where changeovers have attributes, such as a mould and a colour.

The attributes' values are part of the family's name: `Cap [mould: M1] [colour: black]`. So whatever
carries a family, such as a plan's record of former work, carries them too.
"""

from collections.abc import Mapping, Sequence

Traits = tuple[str | None, ...]
"""A family proper, followed by its value of each attribute. None is a blank."""


def set_up(family: str | None, values: Mapping[str, str | None]) -> str | None:
    """The name of a family with these values, by attribute. None if all are blank."""
    parts = (f"[{attribute}: {value}]" for attribute, value in values.items() if value)
    return " ".join([family, *parts] if family else parts) or None


def traits_of(name: str, attributes: Sequence[str]) -> Traits:
    """The way back from `set_up`, whatever the order in which it was given the attributes."""
    values: dict[str, str] = {}
    while name.endswith("]"):
        at, attribute = max(
            ((name.rfind(f"[{each}: "), each) for each in attributes if each not in values),
            default=(-1, ""),
        )
        if at < 0:
            break
        name, values[attribute] = name[:at].removesuffix(" "), name[at + len(attribute) + 3 : -1]
    return name or None, *map(values.get, attributes)
