"""R0 and the effective R by the next-generation method, with thresholds and sensitivity."""
