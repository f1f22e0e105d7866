"""The book: its pages filled in from the results, then built (private)."""
