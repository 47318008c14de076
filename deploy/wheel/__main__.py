"""The `epidial` command: runs the wheel's files as if they stood in a checkout."""

import importlib
import sys
from pathlib import Path


def main() -> None:
    # One module under both names: Numba's cache fails to load under a name it was not written with.
    sys.modules["models"] = importlib.import_module("epidial.models")
    sys.path.insert(0, str(Path(__file__).parent))
    importlib.import_module("server.cli").main(lambda: importlib.import_module("app").server)


if __name__ == "__main__":
    main()
