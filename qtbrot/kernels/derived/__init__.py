"""Perturbing typed formulas, by the steps that are derived from them."""
