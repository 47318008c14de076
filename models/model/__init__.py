"""A model that is ready to run: its quantities, and its equations as tapes for the kernel."""
