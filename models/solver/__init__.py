"""Solving a scenario's differential equations, and naming the cause when that fails.

The integrators that it calls are compiled, and so stand in `kernel/`.
"""
