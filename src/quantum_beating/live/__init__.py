"""The Python side of the live page, which runs the solver in the reader's browser under Pyodide.

``session`` answers a request over a ``channel``. The request holds the values of the ``controls``, or the
``reader_code``, and the answer holds the ``curves``, the ``film`` and a verdict. The build stores the same
answers for the presets. In the browser, ``browser_boot`` stands in for SciPy.
"""
