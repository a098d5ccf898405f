"""How much work each pool can do for jobs that are to be delivered by some time."""

import numpy as np

from distsched.model.bounds.options import Options
from distsched.model.ragged import Floats, Ints, offsets


class Capacity:
    """Each station in use has a first operation, with a head, and a last one, with a tail.

    Those are different claims for each station, so the k-th station of a pool loses at least
    the k-th least head and the k-th least tail. Unlimited pools are left out.
    """

    def __init__(self, options: Options) -> None:
        pools, self._time = options.pools, options.time
        option, claimed = options.claims()
        kept = (options.duration[option] > 0) & ~pools.unlimited[claimed]
        busy, claimed = option[kept], claimed[kept]
        counts = np.bincount(claimed, minlength=pools.count)
        self.limited = counts > 0
        pool = pools.station_pool
        rank = np.where(pools.mixed[pool], 0, np.arange(len(pool)) - pools.first[pool])
        used = rank < counts[pool]
        self._pool, self._calendar = pool[used], pools.station_calendar[used]

        def least(times: Ints) -> Ints:
            order = np.lexsort((times[busy], claimed))
            ranked = times[busy[order]]
            return np.asarray(ranked[offsets(counts)[self._pool] + rank[used]])

        opens = np.maximum(least(options.head), pools.station_ready[used])
        self._lost, self._tail = self._time.worked(self._calendar, opens), least(options.tail)

    def worth(self, delivery: int, prices: Floats) -> float:
        return float(prices @ self.by(delivery))

    def by(self, delivery: int) -> Floats:
        """Each pool's working time for jobs that are to be delivered by then."""
        work = self._time.worked(self._calendar, delivery - self._tail) - self._lost
        return np.bincount(self._pool, np.maximum(work, 0), len(self.limited)).astype(float)
