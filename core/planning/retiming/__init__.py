"""Times a plan anew with the solver's compiled timing, after a change that needs no search.

Each begins with a `timed_plan`. `moves` puts one operation elsewhere, in the order that `sequencing` finds.
`insertion` fits jobs in by `placing` their events in `slots`. Both keep an oven's `loads` together. `pushing`
only puts work off, and `just_in_time` starts it as late as the due dates allow.
"""
