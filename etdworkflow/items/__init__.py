"""Collections and items: their tables, and the frozen records that other packages read."""
