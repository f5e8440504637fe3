"""Groups of parts that build on the window's core, and the connections between them."""
