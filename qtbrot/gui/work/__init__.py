"""Everything that runs off the GUI thread, and the way its results come back."""
