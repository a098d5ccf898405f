"""The columns that changeovers speak of in place of families, such as a mould and a colour."""

from functools import cache, partial

from distsched.formats.tables.spec import attribute_column
from distsched.formats.tables.table import Table

AttributeValues = tuple[tuple[str, str], ...]
"""A row's filled cells in those columns, each with its attribute."""


def attributes_of(table: Table) -> list[str]:
    """The attributes that a table has a column for."""
    return [name for name in table.spec.attributes if attribute_column(name) in table.columns]


def drop_unusable_attributes(table: Table) -> None:
    """Leave out the attributes' columns that hold a cell such as #N/A."""
    for column in map(attribute_column, attributes_of(table)):
        table.attempt(column, partial(table.names, column, required=False), None)


def read_attribute_values(table: Table) -> list[AttributeValues]:
    if not (attributes := attributes_of(table)):
        return [()] * len(table.rows)

    @cache
    def filled(*values: str) -> AttributeValues:
        return tuple(pair for pair in zip(attributes, values, strict=True) if pair[1])

    columns = (table.names(attribute_column(name), required=False) for name in attributes)
    return list(map(filled, *columns))
