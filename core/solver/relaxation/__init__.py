"""Lagrangian relaxation (Luh and Hoitomt 1993): a coarse plan that gives each operation a target start.

Each work centre's hours have a price in each period. Given the prices, each job finds the times at which its
tardiness and its hours cost least, whatever the other jobs do. That decides which orders are late, and when
the others must start. Dispatching then follows the targets under all of the shop's rules.

`periods` cuts the time, `tables` lays the shop out, `sweep` plans each job, and `targets` adjusts the prices.
"""
