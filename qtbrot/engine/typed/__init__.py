"""Drawing typed formulas: `direct` in plain doubles, and `perturbed` at any depth.

A deep view is prepared in these stages. See "Perturbing a typed formula" in docs/theory.md.

1. `plans` chooses the point round which to perturb, and `precision` how many bits that needs.
2. `bases` finds the formula's critical points, from each of which there is a reference too.
3. `tracing` computes each reference: `chunks` a piece at a time, until `lengths` lets it end.
4. `references` lays them out for the kernels, with `radii`, `bla` and `renormalising`.

`reference_cache` keeps the results, and `dynamics` serves the minibrot finder and unskewing.
"""
