"""Pictures and pages that show a plan to people."""
