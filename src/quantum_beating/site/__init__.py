"""The site and the PDF.

- ``build`` executes the ``published_pages``, or takes them from the ``notebook_cache``, and calls Jupyter
  Book with our Sphinx ``extension``. It adds the ``status_page`` and the ``source_archive``.
- The ``live_page`` gets its ``stored_runs``, and a ``runtime`` that is ``compiled`` from ``downloads``.
- ``serve`` shows the site.
"""
