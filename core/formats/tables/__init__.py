"""From a planner's tables to a shop: finding them, telling what they are, and reading each kind."""
