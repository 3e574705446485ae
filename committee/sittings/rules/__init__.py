"""Choosing a block's sample, and saying how far each claim was checked."""
