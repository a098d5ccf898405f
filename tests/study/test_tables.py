import pyarrow as pa

from distsched import read
from distsched.study import cases, tables


def test_rpd_is_measured_from_the_best_algorithm_of_each_case():
    runs = cases.comparison({"ft06": read("ft06")}, [2, 3], ["maco", "as"], 1, None)
    rpd = tables.deviations(list(zip(runs, [100, 150, 44, 40], strict=True)))
    assert tables.by_factories(rpd).to_pylist() == [
        {"factories": 2, "maco": 0, "as": 50},
        {"factories": 3, "maco": 10, "as": 0},
    ]
    assert tables.overall(rpd).to_pydict() == {"algorithm": ["maco", "as"], "mean RPD": [5, 25]}


def test_names_stay_text_in_markdown():
    assert "| a\\|\\<b>\\* |" in tables.markdown(pa.table({"instance": ["a|<b>*"]}))
