"""Fixtures that give a test a fresh venue."""
