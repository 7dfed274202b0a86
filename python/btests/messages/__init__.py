"""What the commands say: progress, tables and errors."""
