"""`tailwatch serve`, `worker` and `migrate`."""

import os
import socket
from typing import Annotated

import typer

from tailwatch.cli import output
from tailwatch.cli.settings import DataDir, load_settings
from tailwatch.errors import InputError

WARMING_SECONDS = 10


def serve(
    demo: Annotated[bool, typer.Option("--demo", help="Add generated data to look at.")] = False,
    host: Annotated[str | None, typer.Option(help="127.0.0.1 by default.")] = None,
    port: Annotated[int | None, typer.Option(help="8000 by default; 0 for any free one.")] = None,
    data_dir: DataDir = None,
) -> None:
    """Serve the dashboard and the REST API."""
    from tailwatch import logs
    from tailwatch.jobs.dispatcher import Dispatcher
    from tailwatch.store import credentials
    from tailwatch.store.database import open_database
    from tailwatch_worker import workers_for

    settings = load_settings(host=host, port=port, data_dir=data_dir)
    logs.configure(settings, "server")
    listener = _listen(settings.host, settings.port)  # First: a busy port should fail at once.
    database = open_database(settings)
    workers = workers_for(settings)
    dispatcher = Dispatcher(database, workers)
    if demo:
        from tailwatch.demo.install import install_demo

        install_demo(database, lambda message: output.tell("Demo", [message]))
    workers.tend()  # They load their libraries while we load ours.
    import uvicorn

    from tailwatch.api.app import create_app

    with database.begin() as session:
        secret = credentials.issue_link(session)
    app = create_app(database, dispatcher.wake, settings)
    app.router.on_shutdown.append(dispatcher.stop)
    dispatcher.start()
    if not workers.wait_until_warm(WARMING_SECONDS):
        output.tell("Note", ["Jobs wait until the kernel is compiled, once after installing."])
    # After the #, the secret reaches no server's log. With an admin account there is none.
    link = f"{settings.public_url or _address(listener)}/sign-in" + (f"#{secret}" if secret else "")
    print(f"Tailwatch is running. Open this link to sign in:\n\n    {link}\n", flush=True)
    config = uvicorn.Config(app, log_config=None, access_log=False, timeout_graceful_shutdown=5)
    server = uvicorn.Server(config)
    app.state.job_watch.stopping = lambda: server.should_exit
    app.state.metrics_token = settings.metrics_token
    server.run([listener])


def worker(
    data_dir: DataDir = None,
    check: Annotated[
        bool, typer.Option("--check", help="Only test that the broker and database answer.")
    ] = False,
) -> None:
    """Run jobs from the Redis broker in TAILWATCH_BROKER_URL."""
    from tailwatch_worker.celery_queue import check_connections, run_worker

    (check_connections if check else run_worker)(load_settings(data_dir=data_dir))


def migrate(data_dir: DataDir = None) -> None:
    """Create or upgrade the database's schema, and stop."""
    from tailwatch.store.database import open_database

    engine = open_database(load_settings(data_dir=data_dir)).kw["bind"]
    print(f"The database at {engine.url.set(query={})} is up to date.")


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    # The protocol is named because asyncio turns Nagle's 40 ms delay off only then.
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    if os.name == "posix":
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((host, port))
        listener.listen()
    except OSError as error:
        raise InputError(
            f"cannot listen on {host}, port {port}: {error.strerror}. Choose another with --port."
        ) from None
    return listener


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
