"""Lets the pages of the layers below show what only this one knows."""
