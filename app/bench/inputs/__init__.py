"""Inputs, declared once, and the forms that are made from them."""
