"""Browsing looks on the present place, and keeping and sharing them."""
