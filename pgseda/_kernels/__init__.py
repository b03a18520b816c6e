"""The compiled twins of the core's slowest functions, which `pgseda.engine` calls.

A twin has the name, the arguments and the meaning of its plain function. It returns NotImplemented
for arguments that its kernel cannot take; the plain body then does the work, or explains the error.

A kernel does not check its indices, so whatever a user can edit is checked, in its own type, before
it is cut to 16 bits or used as an index. Orders are C-contiguous int16 arrays, one order per row,
and costs are float64. Indices are cast to unsigned types in the hot loops, because numba otherwise
tests each one for being negative. No kernel uses ``fastmath``: a seed has to give the same run on
every CPU.
"""
