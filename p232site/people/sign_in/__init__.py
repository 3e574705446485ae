"""What django-allauth and the session middleware are given."""
