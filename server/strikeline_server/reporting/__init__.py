"""The market as readers see it: JSON views, explanations, the audit and the replay log."""
