"""A schema as a deform form, drawn by our own templates."""
