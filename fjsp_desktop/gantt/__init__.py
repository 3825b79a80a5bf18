"""The Gantt chart.

`layout` turns a plan into lanes and bars, `paint` draws them on any surface, and `widget` puts that on
screen under the mouse and keys. Exports and printing use the same painter.
"""
