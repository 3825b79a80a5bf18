"""File formats: each module turns bytes into the model, or back."""
