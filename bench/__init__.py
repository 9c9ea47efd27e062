"""Measures ctrace beside gdb and uftrace. Run it with scripts/bench."""
