"""Build the course's web site: ``python start.py site``."""
