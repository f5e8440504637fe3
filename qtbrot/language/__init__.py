"""The language of typed formulas: from text to a Program that any kind of number can run."""
