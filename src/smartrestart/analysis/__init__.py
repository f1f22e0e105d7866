"""Statistics, theorem bounds and claims (private)."""
