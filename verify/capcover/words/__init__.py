"""What the commands print: summaries, explanations, and tables in each markup."""
