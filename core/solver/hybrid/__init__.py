"""The default algorithm: populations whose every child is improved by a local search.

`evolution` runs the generations, within the `budget` that the limits allow. Each `search_thread` takes a plan
from `first_plans` or breeds one from a `population`, and hands it to the `improver` that suits the shop: one
of the `*_improver` modules, or `fleet_relaxation`. `steady` is the replan in which every change has a price,
and `robust` the search for a shop with variation.
"""
