"""Whether a fit can be trusted: its residuals, and rival readings of the same counts."""
