"""From what people type, save or pass, to the parameters of a run. Notebooks and commands share it.

- ``values``: one value, from text or from another library.
- ``text``, ``mappings``, ``tables``, ``notebooks`` and ``stored``: the places that values come from.
- ``files``: which of those a file is. ``decimals``: what its points and commas mean.
- ``decide``: a run's parameters, from all of those.
- ``plan``: the runs of a sweep.
"""
