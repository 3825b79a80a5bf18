"""Finds, for each field that we need, the column that has it. `classify` runs these in turn.

1. `headed_column` says what each header may mean, unless the cells disagree.
2. `table_kinds` tells what each table holds.
3. A `matcher` gives out the roles, beginning with the planner's answers. In `routings` it finds the
   `order_column`, `step_column`, `where_column` and `time_column`, or else `packed_labels` or a
   `wide_layout`. In `side_tables` and `bills` it goes by what they share with the routings.
4. `column_questions` asks about each uncertain role, and `unused_columns` about those that may matter.
"""
