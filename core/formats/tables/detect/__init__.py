"""Finds the tables on a sheet, and tells what each is and what its columns hold.

`splitting` finds tables by their `headers`. `classifying` settles their `kinds`, has `joining` and
`reshaping` bring routings into one shape, and turns the headers' `meanings` into `roles`. `accounting` asks
about the `doubts`, and about every column that is left out and may change the plan.
"""
