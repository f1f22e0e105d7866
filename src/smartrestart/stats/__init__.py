"""Estimates and intervals from capped runtimes. It knows nothing of the paper (private).

Modules write `scipy.stats` in full, so that only a job that uses it waits for its slow import.
"""
