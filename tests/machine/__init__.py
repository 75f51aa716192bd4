"""State machines that check the promises about commands."""
