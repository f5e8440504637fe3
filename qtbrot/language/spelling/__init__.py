"""Turning the spellings of textbooks, Wikipedia, LaTeX and Python into the plain language."""
