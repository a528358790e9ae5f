"""Workflow definitions: their XML, their checks and their versions. `workflow` runs them."""
