"""The fit as an optimisation: counts, unknowns, the likelihood and the search for its maximum."""
