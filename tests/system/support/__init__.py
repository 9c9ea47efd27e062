"""What the system tests share: building, running, and reading and judging traces."""
