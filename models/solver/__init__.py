"""Solving a scenario's differential equations, and naming the cause when that fails."""
