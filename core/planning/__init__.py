"""What a planner does with a plan."""
