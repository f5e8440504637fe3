"""Colourings: texts that give a number for each sample, from reductions over its orbit.

Nothing here computes with numbers. It makes the programs that the kernels run as they iterate.
docs/theory.md explains the method under "Colourings".

    reducers  what each kind of reduction keeps, and how two runs of iterates are joined
    reading   from one text to its value and its reductions
    leaves    the numbers that the kernels hand to those programs
    cycles    finding the period and the multiplier of an orbit that never escapes
    planning  from all of a picture's colourings to the routines that compute them together
"""
