"""Compiling the kernels, once per computer, or once for a whole bundle.

`cache` has the decorators. A kernel's machine code goes into `store`, under the `digest` of the compiled
source. `warm_up` loads the kernels of `examples` from there. It waits while `worker` processes compile
those that the shop at hand `needs`, and leaves the rest to one in the background.
"""
