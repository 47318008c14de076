"""The two promises: programs keep working, and what users stored keeps its meaning."""
