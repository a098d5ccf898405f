"""A simulation on either engine.

    caller: `run` ── SimulationRequest →  `coordinator` ── Task →  `factory` × f
                  ← whole batches ──                    ← its part of a Batch ──

A factory keeps nothing between tasks, and draws belong to a run's number. So work that a fault
loses is simply done again, with the same outcome.
"""
