"""What comes in: argument checks, file readers and sample inputs."""
