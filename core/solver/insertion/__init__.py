"""The kernels for fitting more work into a timed plan without a search.

`slack` says how late each event may start, and `slots` finds the earliest place that keeps to those starts.
Both only estimate: whoever takes a slot times the whole plan again.
"""
