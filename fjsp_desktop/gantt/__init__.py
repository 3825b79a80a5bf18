"""The Gantt chart: its layout, the one painter for screen and exports, and the widget."""
