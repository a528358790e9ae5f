"""Thesis submission, review and archiving for universities."""

__version__ = "0.1.0"
