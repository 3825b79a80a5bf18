"""The chart on screen: `canvas` zooms and scrolls a scene, and `chart` reports what the planner does."""
