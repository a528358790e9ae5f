"""Who may do what to an item, and what of it the public may see today."""
