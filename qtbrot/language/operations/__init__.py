"""What each operation of a Program is, and how to compute it in each kind of number.

    traits     what is known of an operation without computing it
    in_python  one number at a time, in Python's own
    in_numpy   arrays of doubles
    in_gmpy2   one number at a time, in arbitrary precision

The forms that need a compiler are in a higher layer: kernels/typed/operations.py for lanes of
doubles, and kernels/derived/ for wide numbers. The rules for offsets, derivatives and bounds are in
language/perturbation/, and the rule for growth at infinity is in language/growth.py.
tests/engine/test_operations.py names each place that lacks an operation.
"""
