"""The inputs of a study, made from the study model."""
