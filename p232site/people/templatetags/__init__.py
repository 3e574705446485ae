"""What allauth's pages need of ours."""
