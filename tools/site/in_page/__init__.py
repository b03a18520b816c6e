"""The Python that runs in a visitor's browser. It needs only NumPy and the core of pgseda.

`requests.answer` is its one entrance. Nothing is kept between two requests: each brings the saved
files and the text of the cells above. So a reload or a stopped worker loses nothing, and a result
never depends on which cells were run before.
"""
