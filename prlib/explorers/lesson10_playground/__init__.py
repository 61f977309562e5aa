"""Lesson 10: the dashboard, and the scans over one or two parameters."""
