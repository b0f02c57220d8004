"""The process that performs the tasks that `kg.loading.pool` sends it."""

import gc
import pickle

from kg.common.workers import serve
from kg.loading.tasks import TaskRunner

# Loaders make millions of tuples and few cycles. At Python's own rate, collecting takes a tenth.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000

if __name__ == "__main__":
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    runner = TaskRunner()
    serve(lambda write, task, folder: write(pickle.dumps(runner.perform(task, folder))))
