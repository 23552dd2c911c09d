"""What several plugins share. There are no hooks here, and no plugin is imported."""
