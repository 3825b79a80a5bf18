"""Times a plan anew with the solver's compiled timing, after a change that needs no search.

`moves` puts one operation elsewhere, in the order that `sequencing` finds. `insertion` fits jobs into the
`gaps` that the other work's `slack` leaves. Both keep an oven's `loads` together. `pushing` only puts work
off, and `just_in_time` starts it as late as the due dates allow.
"""
