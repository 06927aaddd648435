"""The workbench in the browser. `pages/` run in the server, and `jobs/` in its workers."""
