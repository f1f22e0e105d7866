"""From the config to cells, per-seed files and tables (private)."""
