"""Turns a Scene into a Field, in tiles, on the executor that it is handed."""
