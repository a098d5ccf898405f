"""What `distsched.simulate` returns."""

import math
from typing import Any

from distsched.simulation.model.figures import Figures
from distsched.simulation.words.summary import summary


class Simulation(Figures):
    """How a plan fares over many runs. Printing it gives the summary."""

    def to_dict(self) -> dict[str, Any]:
        """The object that `--json` prints. JSON has no infinity, so that is None."""
        facts: dict[str, Any] = {"runs": self.runs, "objective": self.instance.objective}
        for name in ("makespan", "cost", *("tardiness", "late_jobs") * self.instance.has_due_dates):
            figures = getattr(self, name)._asdict().items()
            facts[name] = {key: None if math.isinf(value) else value for key, value in figures}
        if finish := self.finish:
            facts["finish"] = {name: date and date.isoformat() for name, date in finish.items()}
        names = "plan_met", "on_time", "stop_reason", "factory_nodes", "factory_sites", "recoveries"
        return facts | {
            **{name: getattr(self, name) for name in names},
            "critical": [
                {"factory": factory, "machine": machine, "share": share}
                for factory, machine, share, _ in self.critical
            ],
            "seed": self.scenario.seed,
            "assumptions": list(self.scenario.assumptions()),
            "notes": list(self.notes),
        }

    def __repr__(self) -> str:
        return f"Simulation(runs={self.runs}, makespan={self.makespan})"

    def __str__(self) -> str:
        return summary(self)
