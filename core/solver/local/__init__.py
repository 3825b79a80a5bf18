"""The local searches that improve a child."""
