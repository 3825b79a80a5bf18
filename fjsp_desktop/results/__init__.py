"""What a plan comes to: the strip of figures, the sentence under the chart, and the tables.

`presenter` follows the document and the solver, and has a `study` made of each new plan. `centre` shows it
around the chart, and `panel` as tables per job, machine and AGV.
"""
