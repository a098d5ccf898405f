"""The prover's own process. See `process.py` for the other end."""

import os
import pickle
import sys
import warnings
from queue import SimpleQueue
from threading import Event, Thread
from typing import Any

from distsched.model.errors import DistschedWarning
from distsched.proof.solver import prove

QUICK_PROOFS: dict[str, Any] = {"cp_model_probing_level": 0, "linearization_level": 0}
"""CP-SAT's settings here. On small shops, probing and the linear relaxation do not pay."""


def main() -> None:
    import distsched.proof.formulation  # noqa: F401  (load OR-Tools while the caller searches)

    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing that a library prints can spoil an answer
    requests: SimpleQueue[Any] = SimpleQueue()
    Thread(target=_listen, args=[requests], daemon=True).start()
    while True:
        instance, hint, options = requests.get()
        with warnings.catch_warnings(record=True, action="always") as caught:
            proof = prove(instance, hint, **options, **QUICK_PROOFS)
        ours = [each.message for each in caught if each.category is DistschedWarning]
        pickle.dump(ours[0] if ours else proof, answers)
        answers.flush()


def _listen(requests: SimpleQueue[Any]) -> None:
    """Queue the caller's requests. None stops the one in hand. The process ends with its input."""
    stop = Event()
    try:
        while True:
            if request := pickle.load(sys.stdin.buffer):
                instance, hint, options = request
                requests.put((instance, hint, options | {"stop": (stop := Event())}))
            else:
                stop.set()
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
