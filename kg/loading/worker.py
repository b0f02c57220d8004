"""A process that performs the tasks that `kg.loading.pool` sends it, until its parent ends."""

import gc
import pickle
import sys
import traceback
from multiprocessing.connection import Connection
from pathlib import Path

from kg.common.workers import end_with_parent
from kg.loading.tasks import Outcome, Task, TaskRunner

# Loaders make millions of tuples and few cycles. At Python's own rate, collecting takes a tenth.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main() -> None:
    end_with_parent()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    performer = TaskRunner()
    with Connection(int(sys.argv[1])) as parent:
        try:
            while True:
                parent.send(_answer(performer, *parent.recv()))
        except (EOFError, ConnectionError):
            return


def _answer(performer: TaskRunner, task: Task, folder: Path) -> Outcome | Exception:
    try:
        return performer.perform(task, folder)
    except Exception as error:
        trace = traceback.format_exc()
        try:
            sent: Exception = pickle.loads(pickle.dumps(error))
        except Exception:
            return RuntimeError(trace)
        sent.add_note(f"In the worker:\n{trace}")
        return sent


if __name__ == "__main__":
    main()
