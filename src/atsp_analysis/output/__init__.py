"""From a result to JSON, tables, plots and files."""
