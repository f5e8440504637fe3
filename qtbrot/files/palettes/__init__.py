"""Palettes as people share them: lists, links, gradients, tables, swatches, names and pictures."""
