"""The exceptions whose text is meant for the user."""


class QtbrotError(Exception):
    """Something failed. The message is one line that says what and, if known, the cure."""


class InputError(QtbrotError, ValueError):
    """A value, name, path or file that the user gave cannot be used."""


class CancelledError(Exception):
    """A job stopped because it was asked to. Not a failure."""
