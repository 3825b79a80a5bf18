"""Compiling the kernels: their decorators and disk cache in `cache`, the first compile in `warm_up`."""
