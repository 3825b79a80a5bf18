"""Tries changes on a plan and reports what they bring: a promise, remedies for a late order, a fleet size."""
