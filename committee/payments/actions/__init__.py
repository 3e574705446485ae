"""The secretariat's payment actions, from a claim's determination until it is paid in full."""
