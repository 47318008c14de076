"""The commands of `epidial` that do not serve: `check`, `reproduce` and `run`."""
