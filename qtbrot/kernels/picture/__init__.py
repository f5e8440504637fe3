"""From fields to pixels."""
