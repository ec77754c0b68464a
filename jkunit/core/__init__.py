"""The Model and Results that every model derives from."""
