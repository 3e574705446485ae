"""The Code's arithmetic as plain functions, with no Django in them."""
