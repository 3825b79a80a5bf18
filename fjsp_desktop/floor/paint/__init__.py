"""The floor's one painter.

A `scene` says what to draw, and a `frame` where. `ground` draws what stays put, which the canvas keeps as a
picture, and `action` what moves in a replay. `painter` draws both for a file or a report.
"""
