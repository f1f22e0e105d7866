"""Estimates and intervals from capped runtimes. It knows nothing of the paper (private)."""
