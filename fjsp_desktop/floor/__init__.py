"""The floor view: drawing the floor, replaying a plan on it, its traffic, and the fleet report.

`switch` puts the `panel` beside the chart. The panel follows the document and the plan on show, and hands a
`Scene` to the `canvas`. `paint` draws that scene, on screen and for `exports` and the `fleet_report`.
`editing` and `commands` turn the user's gestures into undo steps; `player` keeps the replay's time.
"""
