"""The name, logo, colour and help text that a site gives itself."""
