"""Uncertain parameters: drawing them, and carrying the draws through to R0 and the curves."""
