"""Arithmetic from a model file: parsing it, differentiating it and writing it to a tape."""
