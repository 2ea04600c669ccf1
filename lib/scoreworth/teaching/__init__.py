"""Assignments for a course: the answers to one, and the files and marks of another."""
