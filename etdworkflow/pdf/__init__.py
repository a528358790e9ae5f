"""Reading PDFs, always in a process of its own with limits on time and memory."""
