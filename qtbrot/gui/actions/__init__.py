"""What the user can ask for, one module to a topic. table.py joins them."""
