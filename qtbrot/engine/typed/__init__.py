"""Iterating typed formulas, in plain doubles and at any depth."""
