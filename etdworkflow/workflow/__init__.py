"""The write side. Pages, the API and commands all change an item through this package."""
