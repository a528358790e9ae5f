"""Speed and memory, measured beside a floor in one run. docs/performance.md has the method."""
