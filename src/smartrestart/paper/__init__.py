"""What the paper says: its cells, numbers, plotted points and formulas (private)."""
