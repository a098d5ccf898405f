"""Warnings for the columns and tables that speak of a rule which no plan keeps."""

from distsched.formats.problems import quoted, warn
from distsched.formats.tables.headers import GAP
from distsched.formats.tables.spec import LONGEST
from distsched.formats.tables.table import Table
from distsched.formats.tables.vocabulary import has_heading, meaning

RULES = {
    "oven": "an oven that several orders share",
    "longest wait": "a longest wait",
    "stock": "stock of materials",
    "scrap": "scrap",
    "costs": "costs",
    "splitting": "splitting an order",
    "travelling tool": "a tool that travels between factories",
    "setup person": "a person who is needed only for the setup or a changeover",
}
"""What messages call each rule of words/unmodelled.toml."""
MOST_WORDS = 4


def warn_of_unmodelled_columns(table: Table) -> list[str]:
    """Warn of each unused column that looks like such a rule, and give their headers."""
    return [
        header
        for header in table.unused
        if _warns(f"{table.name}: column {quoted(header)} is not used.", header, table.spec.name)
    ]


def warn_of_unmodelled_table(name: str, kind: str, title: str) -> bool:
    """Warn if the title of a sheet or file that is not read looks like such a rule."""
    return _warns(f"{name}: {kind} {quoted(title)} is not read.", title)


def _warns(subject: str, text: str, table: str = "") -> bool:
    words = [word for word in GAP.split(text[:LONGEST]) if word]
    sizes = range(MOST_WORDS, 0, -1)  # "Cost center" is known before "cost".
    runs = ["".join(words[at : at + size]) for size in sizes for at in range(len(words) - size + 1)]
    headings = [heading for heading in ("any", table) if has_heading(heading, "unmodelled")]
    found = (meaning(heading, run, "unmodelled") for heading in headings for run in runs)
    if rule := RULES.get(next(filter(None, found), "")):
        warn(f"{subject} It looks like {rule}. That is not modelled, so the plan may break it.")
    return bool(rule)
