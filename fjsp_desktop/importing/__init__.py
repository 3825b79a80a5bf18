"""The preview in which a planner checks and corrects how a file is read."""
