"""Vector primitives, random lanes, bit strings and the compiled inner loops (private)."""
