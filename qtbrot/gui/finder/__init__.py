"""The minibrot finder, and its card on the picture."""
