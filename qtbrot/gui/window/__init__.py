"""The main window: actions, menus, docks, status bar and files."""
