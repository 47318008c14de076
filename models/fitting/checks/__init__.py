"""Whether a fit can be trusted: its residuals, and tests against alternative hypotheses."""
