"""Bytes: uploads while an item is in progress, and the archive folder once it is done."""
