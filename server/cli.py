"""The command line."""

import argparse
import io
import os
import sys
import webbrowser
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from ipaddress import ip_address
from pathlib import Path

from flask import Flask

from models import InputError, _, languages, use_language, use_model_folder

from .application import faults_in_words
from .commands.check import check
from .commands.reproduce import reproduce
from .commands.run import run
from .process.addresses import bind, room_hosts, with_port, without_brackets
from .process.signals import stop_signal
from .serving.in_waitress import Waitress
from .settings import DEFAULT_PORT, Settings, read_settings


def main(load_server: Callable[[], Flask], arguments: Sequence[str] | None = None) -> None:
    """Run the command that the arguments name; with none, serve the page.

    `load_server` is called only when needed, so that `--help` and mistakes answer at once.
    """
    parser = _parser()
    options = parser.parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        # Output sent to a file on Windows would take a code page that has no Greek.
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        if options.command == "reproduce":
            with use_language(options.lang):
                reproduce(options.papers, options.figures)
        elif options.command == "run":
            with use_language(options.lang):
                use_model_folder(read_settings().model_folder)
                run(options.file, options.table, options.output)
        elif options.command == "check":
            with use_language(options.lang):
                sys.exit(0 if check(options.files) else 1)
        elif options.command == "worker":
            with faults_in_words():
                jobs = load_server().config["JOBS"]
            jobs.work()
        else:
            _serve(load_server, _settings(parser, options), open_browser=options.open)
    except InputError as error:
        sys.exit(error.message)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("epidial", description=_("Serve the EpiDial dashboard."))
    parser.add_argument(
        "--host",
        help=_("address to listen on (default: EPIDIAL_HOST, or this computer alone)"),
    )
    parser.add_argument(
        "--port",
        help=_("port to listen on (default: PORT, or {port})", port=DEFAULT_PORT),
    )
    parser.add_argument("--open", action="store_true", help=_("open the page in a browser"))
    commands = parser.add_subparsers(dest="command", title=_("other commands"))
    papers = commands.add_parser(
        "reproduce", help=_("compare what the papers print with what their equations give")
    )
    papers.add_argument(
        "papers", nargs="*", metavar="PAPER", help=_("a model's id (default: every paper)")
    )
    papers.add_argument(
        "--figures", type=Path, metavar="FOLDER", help=_("also write each figure to this folder")
    )
    table = commands.add_parser("run", help=_("write a scenario file's table as CSV"))
    table.add_argument("file", type=Path, help=_("a scenario file"))
    table.add_argument(
        "--table",
        choices=("series", "comparison"),
        default="series",
        help=_("which table (default: series)"),
    )
    table.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help=_("a .csv or .xlsx file (default: print it)"),
    )
    commands.add_parser("worker", help=_("do long work for the servers that use one Redis"))
    checking = commands.add_parser("check", help=_("find the faults in model files"))
    checking.add_argument("files", type=Path, nargs="+", metavar="FILE", help=_("a model file"))
    for command in (papers, table, checking):
        command.add_argument(
            "--lang", choices=languages(), default="en", help=_("which language (default: en)")
        )
    return parser


def _settings(parser: argparse.ArgumentParser, options: argparse.Namespace) -> Settings:
    flags = {"EPIDIAL_HOST": options.host, "PORT": options.port}
    try:
        return read_settings({**os.environ, **{k: v for k, v in flags.items() if v is not None}})
    except InputError as error:
        parser.error(error.message)


def _serve(load_server: Callable[[], Flask], settings: Settings, *, open_browser: bool) -> None:
    # Before the slow part, so that a port in use is told at once.
    with _listening(settings):
        sockets = bind(settings.host, settings.port)
    _say(_("Starting EpiDial. The first start compiles its solver and takes longer."))
    with faults_in_words():
        application = load_server()
    with _listening(settings):
        waitress = Waitress(application, sockets)
    stop = stop_signal()
    if jobs := application.config.get("JOBS"):
        jobs.start_upkeep()
    address = _announce(settings, *sockets[0].getsockname()[:2])
    if open_browser and _has_desktop():
        webbrowser.open(address)
    waitress.run(stop)


@contextmanager
def _listening(settings: Settings) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        sys.exit(
            _(
                "Cannot listen on {host}, port {port}: {reason}. "
                "Choose another with --port or --host.",
                host=settings.host,
                port=settings.port,
                reason=getattr(error, "strerror", None) or error,
            )
        )


def _announce(settings: Settings, bound: str, port: int) -> str:
    """Prints where the page is, and gives its address on this computer."""

    def address(host: str) -> str:
        return f"http://{with_port(host, port)}{settings.prefix}/"

    is_everywhere = ip_address(bound).is_unspecified
    own = address("localhost" if is_everywhere else without_brackets(settings.host))
    _say(_("EpiDial is at {address} (Ctrl+C stops it).", address=own))
    room = room_hosts(bound)
    for host in room:
        _say(_("Others on this network can open {address}", address=address(host)))
    if is_everywhere and not room:
        _say(_("This computer is on no network, so nobody else can open it yet."))
    elif not room:
        _say(_("Only this computer can open it. For a room, start it with --host 0.0.0.0"))
    return own


def _say(message: str) -> None:
    # The output may be a file on a full disk.
    with suppress(OSError):
        print(message, flush=True)


def _has_desktop() -> bool:
    """Whether there is a display. Without one, a text browser might hold up the server."""
    return sys.platform != "linux" or bool({"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys())
