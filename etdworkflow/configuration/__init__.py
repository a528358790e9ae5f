"""What an admin sets up: schemas, workflows and collections."""
