"""One run: its ``findings``, their ``words``, and the ``run_folder`` that stores them.

A notebook uses them through its ``experiment`` page, whose ``kernel_results`` survive cells that run again.
"""
