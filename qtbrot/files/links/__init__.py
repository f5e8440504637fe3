"""Places in the links that web viewers share. A link is only read, and never visited."""
