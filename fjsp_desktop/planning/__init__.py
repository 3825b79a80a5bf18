"""The interface for working a plan: moving, pinning, replanning, comparing and explaining."""
