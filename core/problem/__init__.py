"""The scheduling problem that a shop poses, in ticks and numbers.

`derive` makes one `ProblemData` of an `Instance`. Names, dates, quantities, work centres and progress end
there: the solver's arrays, the lower bound, pin conflicts, explanations and the planner's moves read only the
result. `rules` lists the rules that it may hold, and `paths` follows each job through an empty shop.
"""
