"""One run: its ``findings``, their ``words``, and the ``run_folder`` that stores them.

The ``command`` executes a notebook, and stores that too, by ``notebook_files``, with its ``handed_files``.
A notebook uses them through its ``experiment`` page, whose ``kernel_results`` survive cells that run again.
"""
