"""Worker processes, for work that can be stopped only by killing it."""

import os
import signal
import socket
import subprocess
import sys
import threading
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any


def start_worker(
    module: str, *arguments: str, **streams: Any
) -> tuple["subprocess.Popen[bytes]", Connection]:
    """Run a module, whose first argument is the descriptor of its end of the connection.

    It is started afresh: a forked process would keep a server's listening socket open. End it with
    `stop_worker`.
    """
    # It must import this very package, however this process found it.
    paths = (str(Path(__file__).parents[2]), os.environ.get("PYTHONPATH"))
    ours, theirs = socket.socketpair()
    with theirs:
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", module, str(theirs.fileno()), *arguments],
            stdin=subprocess.PIPE,
            pass_fds=[theirs.fileno()],
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, paths))},
            **streams,
        )
    return process, Connection(ours.detach())


def stop_worker(process: "subprocess.Popen[bytes]", connection: Connection) -> None:
    with process, connection:
        process.kill()


def end_with_parent() -> None:
    """A worker calls this first. Its standard input closes however the parent ends."""

    def watch() -> None:
        os.read(0, 1)
        os._exit(1)

    # Ctrl-C reaches the whole process group, and the parent decides when its workers end.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
