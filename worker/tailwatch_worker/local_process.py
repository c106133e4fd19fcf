"""One local worker. A byte on standard input wakes it; the end of that input stops it."""

import os
import signal
import threading

IDLE_SECONDS = 5.0


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which stops us.
    woken = threading.Event()
    threading.Thread(target=_listen, args=[woken], daemon=True).start()
    _work(woken)


def _listen(woken: threading.Event) -> None:
    while os.read(0, 4096):
        woken.set()
    os._exit(0)  # The server is gone. A job in hand is taken up again when its lease ends.


def _work(woken: threading.Event) -> None:
    from tailwatch import logs
    from tailwatch.engine.simulator import load_kernel
    from tailwatch.jobs import lifecycle
    from tailwatch.jobs.runner import run_job
    from tailwatch.settings import Settings
    from tailwatch.store.database import connect

    settings = Settings()
    logs.configure(settings, "worker")
    database = connect(settings)
    threading.Thread(target=load_kernel, daemon=True).start()
    while True:
        woken.clear()
        with database() as session:
            job_id = lifecycle.oldest_queued(session)
        if job_id:
            run_job(database, job_id, threads=settings.threads)
        else:
            woken.wait(IDLE_SECONDS)


if __name__ == "__main__":
    main()
