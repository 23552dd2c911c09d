"""ATSP2K's files: readers, writers, and the stand-in for its `density` program."""

from atsp_analysis import save

__all__ = ["save"]
