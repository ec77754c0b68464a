"""Small things with no subject: saving, caching, options and messages."""
