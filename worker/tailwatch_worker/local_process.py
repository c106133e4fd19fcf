"""The local workers' supervisor. A byte on standard input wakes them; its end stops them.

A byte on standard output says that they are warm.
"""

import multiprocessing
import os
import signal
import threading
from contextlib import suppress
from multiprocessing.connection import Connection


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which stops us.
    to_server = os.dup(1)
    os.dup2(2, 1)  # Nobody reads that pipe for long, so nothing else may write to it.
    bell, rope = multiprocessing.Pipe(duplex=False)
    threading.Thread(target=_listen, args=[rope], daemon=True).start()

    from tailwatch import logs
    from tailwatch.settings import Settings
    from tailwatch_worker.local_pool import take_from_table
    from tailwatch_worker.supervisor import Supervisor

    def say_warm() -> None:
        with suppress(OSError):  # The server is gone.
            os.write(to_server, b".")

    settings = Settings()
    logs.configure(settings, "supervisor")
    Supervisor(settings, take_from_table).run(bell, say_warm)


def _listen(rope: Connection) -> None:
    """Windows cannot wait for standard input and for pipes at once."""
    while True:
        rope.send_bytes(said := os.read(0, 4096))
        if not said:
            return


if __name__ == "__main__":
    main()
