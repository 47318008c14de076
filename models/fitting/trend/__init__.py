"""The growth rate and the effective R at the last count."""
