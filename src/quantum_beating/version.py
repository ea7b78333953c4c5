"""The version of this release. It stands apart, so that the package's parts need not import the whole."""

__version__ = "1.5.0"
