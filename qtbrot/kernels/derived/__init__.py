"""Perturbation for typed formulas, by the steps that language/perturbation derives from them.

A sample's life is as follows. See "Perturbing a typed formula" in docs/theory.md.

1. It starts from a polynomial that was fitted for its block (`series`, `fits`).
2. It follows a reference as an offset (`following`), by skips and steps (`skipping`, `stepping`).
3. Once its offset is large it waits in a queue (`queue`) for one of three things:
   - the reference of a base, which is a critical point that it has come near;
   - the return map of a minibrot that it is inside (`renormalised`);
   - iteration in plain doubles (`plain`), until it ends or comes near a base.

`blocks` drives all this for a patch. `layout` and `context` declare the tables.
"""
