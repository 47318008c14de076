"""What Numba compiles: the tape machine, the integrators, continuation and random events.

It runs any model from a tape, so no model is ever compiled.
"""
