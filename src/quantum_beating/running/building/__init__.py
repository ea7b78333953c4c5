"""The build: `published_pages` are executed or come from the `notebook_cache`, and fill the `site_folder`.

The cache goes by the `reads` that `note_reads` logs in each kernel. The `live_page` gets its `stored_runs`,
and a `runtime` that is `compiled` from `downloads`, which the `download_tools` fetch. `serve` shows the site.
"""
