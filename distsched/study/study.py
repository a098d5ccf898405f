"""Running a study, and writing its folder."""

from collections.abc import Generator
from contextlib import closing
from pathlib import Path

from distsched.formats import check_output, write_whole
from distsched.formats.files.delimited import write_delimited
from distsched.model.errors import InputError
from distsched.runtime.engines.batch import side_by_side
from distsched.runtime.engines.engine import Hosting
from distsched.study import tables
from distsched.study.cases import Case
from distsched.study.results import Results


class Study:
    """A study in a folder. It carries on from whatever results that holds."""

    def __init__(self, folder: Path, comparison: list[Case], alpha_trials: list[Case]) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None
        check_output(folder / "results.parquet", [".parquet"])
        self._folder, self._comparison, self._alpha_trials = folder, comparison, alpha_trials
        self._results = Results(folder / "results.parquet")
        self._alpha_results = Results(folder / "alpha.parquet")
        cases = comparison + alpha_trials
        self.total = len(cases)
        self.pending = [case for case in cases if not self._results_of(case).has(case)]

    def run(self, hosting: Hosting) -> Generator[Case]:
        """Solve the pending cases. Each is given once its result is saved."""
        with closing(side_by_side(Case.solve, self.pending, hosting)) as finished:
            for case, makespan in finished:
                self._results_of(case).add(case, makespan)
                yield case

    def write(self) -> str:
        """Write the tables and figures. Gives Table 6, as text."""
        from distsched.study.figures import line_chart  # this loads Matplotlib

        rpd = tables.deviations(self._makespans(self._comparison))
        written = {
            "table3": (
                "Makespan of FT06 by α",
                tables.by_alpha(self._makespans(self._alpha_trials)),
            ),
            "table5": ("Mean RPD by instance", tables.by_instance(rpd)),
            "table6": ("Mean RPD", tables.overall(rpd)),
            "figure3": ("Mean RPD by number of jobs", tables.by_jobs(rpd)),
            "figure4": ("Mean RPD by number of factories", tables.by_factories(rpd)),
        }
        sections = {}
        for name, (title, table) in written.items():
            if table.num_rows:
                heading = f"## {name[:-1].title()} {name[-1]}. {title}"
                sections[name] = f"{heading}\n\n{tables.markdown(table)}"
                write_whole(self._folder / f"{name}.csv", write_delimited(table))
            if name.startswith("figure"):
                write_whole(self._folder / f"{name}.png", line_chart(table, ".png"))
        write_whole(self._folder / "tables.md", "\n".join(sections.values()).encode())
        return sections["table6"]

    def _results_of(self, case: Case) -> Results:
        return self._results if case.key.alpha is None else self._alpha_results

    def _makespans(self, cases: list[Case]) -> tables.Outcomes:
        return [(case, self._results_of(case).makespan(case)) for case in cases]
