"""What each reader may see of a session, and who counts towards its quorums."""
