"""Inviting people, signing them in and managing their access. Its records are in `accounts`."""
