"""Changes the shop for what a day brings: breakdowns, cancellations, holds, new orders, lots and overtime."""
