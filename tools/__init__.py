"""Commands for working on EpiDial. They are no part of the wheel."""
