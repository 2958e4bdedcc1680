"""What the `tuned` preset does between rounds. docs/tuned.md gives the reasons."""
