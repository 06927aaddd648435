"""What the browser shows. A page computes nothing: it starts jobs."""
