"""The LANGUAGE notation."""
