"""The Layers panel, and the handles of a trap on the picture."""
