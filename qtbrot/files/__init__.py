"""Reading and writing projects, bookmarks and scenes. No numba, no Qt."""
