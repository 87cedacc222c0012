"""What every method shares at the bench: steps, prompts, the operator, capturing and solving. No Qt here."""
