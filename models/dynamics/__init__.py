"""What happens in the long run: equilibria, stability, bifurcations and elimination."""
