"""The service's own tables. They hold no history: a rebuild leaves them alone."""
