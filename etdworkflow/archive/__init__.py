"""Writing and verifying bags."""
