"""The `epidial` command: runs the wheel's files as if they stood in a checkout."""

import importlib
import signal
import sys
from pathlib import Path


def main() -> None:
    """Run the command line, as `python app.py` does in a checkout."""
    # Ctrl+C during the slow start would print a traceback.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        # One module under both names: Numba's cache loads only under the name that wrote it.
        for name in ("models", "models.internal"):
            sys.modules[name] = importlib.import_module(f"epidial.{name}")
        sys.path.insert(0, str(Path(__file__).parent))
        command_line = importlib.import_module("server.cli")
    except ImportError as error:
        sys.exit(f"{error}. Install EpiDial again.")
    command_line.main(lambda: importlib.import_module("app").server)


if __name__ == "__main__":
    main()
