"""The planner's actions on a plan: moving, pinning, recording progress, replanning and comparing.

`commands` makes the menus. Each command reads its dialog, lets `core.project` work out a new project, and
hands that to the document through `context`, as one undo step.
"""
