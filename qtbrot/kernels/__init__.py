"""Jitted code only: serial, free of the GIL, no I/O. Symbols follow docs/theory.md."""
