"""A time estimate in words that claim no more than an estimate can."""


def rough_time(seconds: float) -> str:
    """Such as "about 40 seconds" or "about 2.5 hours"."""
    if seconds < 7.5:
        return "a few seconds"
    if seconds < 90:
        return f"about {round(seconds / 5) * 5} seconds"
    if seconds < 90 * 60:
        return f"about {round(seconds / 60)} minutes"
    return f"about {round(seconds / 1800) / 2:g} hours"
