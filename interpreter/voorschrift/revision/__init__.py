"""What helps an author revise a ruleset."""
