"""The floor's one painter.

A `scene` says what to draw, and a `frame` where. `background` draws what stays put, which the canvas keeps
as a picture, and `replay` what moves. `painter` draws both for a file or a report.
"""
