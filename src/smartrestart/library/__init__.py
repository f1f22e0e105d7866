"""The parts of `maximize`, `minimize` and `SmartRestart` (private)."""
