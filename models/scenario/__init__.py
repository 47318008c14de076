"""A model with the values and campaigns that someone has chosen for it."""
