"""What every step of reading a case file shares: its context, refusals, remarks and words."""
