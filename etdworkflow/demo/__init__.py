"""A made-up university, with a thesis in every state."""
