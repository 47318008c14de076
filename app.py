"""EpiDial. Run `python app.py`, or `gunicorn app:server`."""

if __name__ == "__main__":
    import importlib
    import signal

    # Ctrl+C during the slow start would print a traceback.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        from server.cli import main
    except ImportError as error:
        raise SystemExit(f"{error}. Run: pip install -r requirements.txt") from None

    main(lambda: importlib.import_module("app").server)
else:
    from components import create_dashboard
    from server import create_server

    server = create_server()
    app = create_dashboard(server)
