"""Comparing plans, pricing them, and searching for the campaign that meets a goal."""
