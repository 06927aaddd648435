"""Profiles and coasts, as JARKUS, MorphAn and users write them."""
