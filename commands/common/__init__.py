"""What the commands share: options, exit statuses, asking under limits, and writing files."""
