"""What a run hands over. The executed notebook is the ``record``.

The command ``run`` and the build write files from it. ``collect`` does the same for many notebooks, and
adds one ``table`` of their findings.
"""
