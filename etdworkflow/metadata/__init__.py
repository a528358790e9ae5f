"""Schemas, the values that they describe, and the validation of those values."""
