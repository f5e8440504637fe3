"""What the user is editing, and the ways to change it. Models know nothing of widgets."""
