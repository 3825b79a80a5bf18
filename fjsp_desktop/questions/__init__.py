"""The day's questions: a date to promise, the bottleneck, why an order is late, and what to hand out.

`menu` offers those that the shop's data gives a meaning. Each dialog asks `core` about the document's plan,
and changes the document only when the planner accepts an answer, as one undo step.
"""
