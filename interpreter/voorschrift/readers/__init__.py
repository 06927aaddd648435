"""From users' files to validated designs."""
