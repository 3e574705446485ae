"""Correcting an event, with a preview of what that does to deadlines and claims."""
