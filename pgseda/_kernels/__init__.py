"""The compiled loops: arrays in, arrays out.

Nothing here checks its input, so callers must. Orders are C-contiguous int16 arrays, one order
a row, and costs are float64. Indices are cast to unsigned types in the hot loops, because
numba otherwise tests each one for being negative. No kernel uses ``fastmath``: a seed has to
mean the same run on every CPU. Each has a plain twin in ``tests/kernels``.
"""
