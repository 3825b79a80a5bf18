"""Scheduling without a window."""
