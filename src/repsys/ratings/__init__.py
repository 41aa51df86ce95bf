"""Users' rating files in, reputations out."""
