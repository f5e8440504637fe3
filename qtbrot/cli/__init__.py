"""The `qtbrot` command. Only opening the window imports Qt."""
