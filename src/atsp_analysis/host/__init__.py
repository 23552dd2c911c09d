"""The plugin host: hook specifications, discovery, options and the registry."""
