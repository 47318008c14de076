"""What every other folder uses: errors, translation, numbers as text, units and time limits."""
