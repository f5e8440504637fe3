"""From a Program to the programs that follow it at any depth.

One orbit, the *reference*, is computed precisely. Each sample near it is iterated in doubles as an
*offset*: its own value less the reference's. Nothing here computes with numbers. It adds nodes to
the formula's program, which the engine and the kernels then run. docs/theory.md explains the
method under "Perturbing a typed formula".

    terms        writing new nodes with Python's operators
    polynomials  offsets as polynomials, so that like terms cancel before they are rounded
    remainders   the series for what exp, log, sin, cos and tan add to their linear terms
    offsets      the rule for each operation's offset
    values       what those rules need besides, for samples that are far from the reference
    derivatives  a step's first derivatives
    bounds       how large an offset can be before those, or the rules, stop holding
    slots        where a sample keeps the numbers that derived steps read and write
    derived      all of that for each step of a formula
    fixed        the program for samples that have left every reference
"""
