"""From the rules to the working of one design: what a reader follows by hand."""
