"""The quality report: how truthful the highlights are, beside other methods."""
