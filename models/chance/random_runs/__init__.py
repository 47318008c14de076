"""Stochastic simulation in whole people, and the chance that an outbreak dies out."""
