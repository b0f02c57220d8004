"""What other sites fetch: the description of a resource, VoID and dumps."""
