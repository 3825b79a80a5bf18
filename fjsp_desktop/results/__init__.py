"""The views of a plan: the strip of figures, the sentence under the chart, and the tables.

`presenter` follows the document and the solver, has a `study` made of each new plan, and keeps what Find has
found in it. `chart_area` shows that around the chart, with its `chart_tools`, and `panel` as `tables`.
"""
