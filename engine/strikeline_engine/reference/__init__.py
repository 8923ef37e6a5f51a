"""What is listed, who may trade it, and the settings that the rules read."""
