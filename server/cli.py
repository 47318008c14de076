"""The command line."""

import argparse
import io
import logging
import os
import sys
import webbrowser
from collections.abc import Callable, Sequence
from pathlib import Path

from flask import Flask

from models import InputError, _, languages, use_language, use_model_folder

from .check import check
from .reproduce import reproduce
from .run import run
from .settings import DEFAULT_PORT, Settings, read_settings


def main(load_server: Callable[[], Flask], arguments: Sequence[str] | None = None) -> None:
    """`load_server` is called only when serving, so that `--help` and mistakes answer at once."""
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
            load_server().config["JOBS"].work()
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
    # Waitress, since gunicorn does not run on Windows.
    from waitress import create_server

    print(_("Starting EpiDial. The first start compiles its solver and takes longer."), flush=True)
    application, host, port = load_server(), settings.host, settings.port
    # A page load asks for more files than there are threads; that queue is no cause for a warning.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    try:
        listener = create_server(application, host=host, port=port)
    except (OSError, ValueError) as error:
        sys.exit(
            _(
                "Cannot listen on {host}, port {port}: {reason}. "
                "Choose another with --port or --host.",
                host=host,
                port=port,
                reason=getattr(error, "strerror", None) or error,
            )
        )
    name = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    address = f"http://{name}:{getattr(listener, 'effective_port', port)}{settings.prefix}/"
    print(_("EpiDial is at {address} (Ctrl+C stops it).", address=address), flush=True)
    if open_browser and _has_desktop():
        webbrowser.open(address)
    listener.run()


def _has_desktop() -> bool:
    """Without one, `webbrowser` may start a text browser, which would hold up the server."""
    return sys.platform != "linux" or bool({"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys())
