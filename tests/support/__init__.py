"""What tests share: builders of files, a site to work on, and clients for it."""
