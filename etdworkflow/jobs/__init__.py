"""Background work, queued in the transaction that needs it. Every job is safe to run twice."""
