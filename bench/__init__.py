"""Measures ctrace beside gdb. Run it with scripts/bench."""
