"""The words and numbers of a report, in English and in Dutch."""
