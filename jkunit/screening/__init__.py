"""One model on many series at once."""
