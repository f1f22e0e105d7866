"""What our trials show: the pool, tables, predictions and mechanisms (private)."""
