"""Compiling the kernels, once per computer.

`cache` has the decorators. A kernel's machine code goes into `store`, under the `digest` of the source that
it reaches. `warm_up` loads every kernel of `examples` from there, and has child processes compile the rest.
"""
