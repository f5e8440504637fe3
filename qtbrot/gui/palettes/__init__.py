"""Choosing, editing, saving and cycling palettes."""
